'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { UserPlus } from 'lucide-react'
import { useState } from 'react'
import { sitesInWords, type UsingSites } from '../../server/model/file-change.ts'
import { api, fieldError, read } from '../api/client.ts'
import { FileChangesFold } from '../history/file-changes.tsx'
import { Button } from '../ui/button.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { count } from '../ui/count.ts'
import { Dialog } from '../ui/dialog.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'

const userRoute = api['password-files'][':name'].users[':user']
const paramOf = (name: string, user: string) => ({
  name: encodeURIComponent(name),
  user: encodeURIComponent(user),
})

export function usePasswordFiles() {
  return useQuery({
    queryKey: ['password-files'],
    queryFn: async () => (await read(api['password-files'].$get())).items,
  })
}

interface UserDialogProps {
  /** Without one, the dialog makes a new file. */
  file: { name: string; users: string[]; sites: UsingSites } | undefined
  onSaved: (path: string) => void
  onClose: () => void
}

function reachOf(sites: UsingSites): string {
  if (sites.length === 0) return "No live site's config names this file."
  return `This takes effect at once on ${sitesInWords(sites)}, even if you discard this edit. It can be undone.`
}

function UserDialog({ file, onSaved, onClose }: UserDialogProps) {
  const [name, setName] = useState('')
  const [user, setUser] = useState('')
  const taken = usePasswordFiles().data?.find((one) => one.name === name)
  function finish({ path }: { path: string }) {
    onSaved(path)
    onClose()
  }
  const save = useMutation({
    meta: { changes: ['passwords'], showsOwnError: true },
    mutationFn: (password: string) =>
      file
        ? read(userRoute.$put({ param: paramOf(file.name, user), query: {}, json: { password } }))
        : read(api['password-files'].$post({ json: { name, user, password } })),
    onSuccess: finish,
  })
  const [nameError, userError] = [fieldError(save.error, 'name'), fieldError(save.error, 'user')]
  const passwordError =
    fieldError(save.error, 'password') ?? (nameError || userError ? null : save.error?.message)
  return (
    <Dialog
      title="Set a user's password"
      description={
        file ? reachOf(file.sites) : 'No site uses the new file until you apply this edit.'
      }
      onClose={onClose}
    >
      <Form onSubmit={(value) => save.mutate(value('password'))}>
        {!file && (
          <Field label="Name of the new password file" error={nameError}>
            <Input
              mono
              required
              placeholder="staff"
              value={name}
              onChange={({ target }) => setName(target.value)}
            />
          </Field>
        )}
        {taken && nameError && (
          <Button size="sm" className="self-start" onClick={() => finish(taken)}>
            Use that file, with its {count(taken.users.length, 'user')}
          </Button>
        )}
        <Field
          label="User name"
          error={userError}
          hint={
            file?.users.includes(user) && `${user} exists, so their present password stops working.`
          }
        >
          <Input mono required value={user} onChange={({ target }) => setUser(target.value)} />
        </Field>
        <Field label="Password" error={passwordError}>
          <Input name="password" type="password" autoComplete="new-password" required />
        </Field>
        <Button type="submit" variant="primary" busy={save.isPending} className="self-end">
          Save user
        </Button>
      </Form>
    </Dialog>
  )
}

/** The users of a password file that Hostyard keeps, or the way to start one. */
export function PasswordUsers({ path, onPath }: { path: string; onPath: (path: string) => void }) {
  const file = usePasswordFiles().data?.find((one) => one.path === path)
  const [adding, setAdding] = useState(false)
  const remove = useMutation({
    meta: { changes: ['passwords'] },
    mutationFn: (user: string) =>
      read(userRoute.$delete({ param: paramOf(file?.name ?? '', user), query: {} })),
  })
  if (path && !file) {
    return (
      <p className="text-xs text-muted">
        Add users to this file with <code>htpasswd -B</code>, or clear the field to keep them here.
      </p>
    )
  }
  return (
    <div className="flex flex-col items-start gap-2">
      {file && file.users.length > 0 && (
        <ul aria-label="Users" className="w-full divide-y rounded-md border">
          {file.users.map((user) => (
            <li key={user} className="flex items-center justify-between py-0.5 pr-0.5 pl-2.5">
              <code className="truncate">{user}</code>
              <ConfirmButton
                size="sm"
                variant="ghost"
                question={`Remove ${user}?`}
                consequence={`They can no longer sign in. ${reachOf(file.sites)}`}
                onConfirm={() => remove.mutate(user)}
              >
                Remove user
              </ConfirmButton>
            </li>
          ))}
        </ul>
      )}
      <Button size="sm" icon={UserPlus} onClick={() => setAdding(true)}>
        {file?.users.length ? 'Add a user or change a password' : 'Add a user'}
      </Button>
      {file && <FileChangesFold kind="password-file" name={file.name} />}
      {adding && (
        <UserDialog
          file={file}
          onSaved={(saved) => saved !== path && onPath(saved)}
          onClose={() => setAdding(false)}
        />
      )}
    </div>
  )
}
