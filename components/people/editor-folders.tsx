'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { Plus, Trash2 } from 'lucide-react'
import { api, problemOf, read } from '../api/client.ts'
import { Button, IconButton } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Copyable } from '../ui/copy.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'

const route = api['editor-folders']

function FolderList({ folders }: { folders: string[] }) {
  const { mutate, error, isPending } = useMutation({
    meta: { changes: ['files'], showsOwnError: true },
    mutationFn: (folders: string[]) => read(route.$put({ json: { folders } })),
  })
  return (
    <>
      {folders.length === 0 && (
        <p className="px-4 py-3 text-muted">None yet, so editors can only proxy and redirect.</p>
      )}
      <ul className="divide-y">
        {folders.map((folder) => (
          <li key={folder} className="flex items-center justify-between gap-2 px-4 py-2">
            <Copyable text={folder} />
            <IconButton
              icon={Trash2}
              label={`Remove ${folder}`}
              onClick={() => mutate(folders.filter((other) => other !== folder))}
            />
          </li>
        ))}
      </ul>
      <Form
        className="flex items-start gap-2 border-t bg-canvas px-4 py-3"
        onSubmit={(value, form) =>
          mutate([...folders, value('folder').trim()], { onSuccess: () => form.reset() })
        }
      >
        <Field
          label="Folder"
          hint="No site follows a symlink that leads from these folders to anywhere else."
          error={problemOf(error)?.errors?.[0]?.message ?? error?.message}
          className="max-w-md flex-1"
        >
          <Input name="folder" mono required placeholder="/srv/www" />
        </Field>
        <Button type="submit" icon={Plus} busy={isPending} className="mt-6.5">
          Allow
        </Button>
      </Form>
    </>
  )
}

export function EditorFolders() {
  const query = useQuery({ queryKey: ['editor-folders'], queryFn: () => read(route.$get()) })
  return (
    <Card
      flush
      title="Editors' folders"
      description="The roots, aliases, logs and other files that an editor names must lie in these."
    >
      <Loaded query={query}>{({ folders }) => <FolderList folders={folders} />}</Loaded>
    </Card>
  )
}
