'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { UserPlus } from 'lucide-react'
import { useState } from 'react'
import { api, fieldError, read } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { Button } from '../ui/button.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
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
  /** The password file's name. Without one, the dialog asks. */
  file: string | undefined
  onSaved: (path: string) => void
  onClose: () => void
}

function UserDialog({ file, onSaved, onClose }: UserDialogProps) {
  const save = useMutation({
    meta: showsOwnError,
    mutationFn: (value: (name: string) => string) =>
      read(
        userRoute.$put({
          param: paramOf(file ?? value('name'), value('user')),
          json: { password: value('password') },
        }),
      ),
    onSuccess: ({ path }) => {
      onSaved(path)
      onClose()
    },
  })
  const [nameError, userError] = [fieldError(save.error, 'name'), fieldError(save.error, 'user')]
  const passwordError =
    fieldError(save.error, 'password') ?? (nameError || userError ? null : save.error?.message)
  return (
    <Dialog
      title="Set a user's password"
      description="The password file changes at once, with no revision."
      onClose={onClose}
    >
      <Form onSubmit={(value) => save.mutate(value)}>
        {file === undefined && (
          <Field label="Name of the new password file" error={nameError}>
            <Input name="name" mono required placeholder="staff" />
          </Field>
        )}
        <Field label="User name" error={userError}>
          <Input name="user" mono required />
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
    mutationFn: (user: string) =>
      read(userRoute.$delete({ param: paramOf(file?.name ?? '', user) })),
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
                consequence="They are locked out at once, on every site that uses this password file."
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
      {adding && (
        <UserDialog
          file={file?.name}
          onSaved={(saved) => saved !== path && onPath(saved)}
          onClose={() => setAdding(false)}
        />
      )}
    </div>
  )
}
