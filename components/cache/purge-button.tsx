'use client'
import { useMutation } from '@tanstack/react-query'
import { useId, useState, type ComponentProps } from 'react'
import { toast } from 'sonner'
import { formatBytes } from '../../server/model/byte-size.ts'
import { api, fieldError, read } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { count } from '../ui/count.ts'
import { Dialog } from '../ui/dialog.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Checkbox } from '../ui/toggle.tsx'

interface Target {
  /** Null for the main server, and left out for every site. */
  vhostId?: string | null
  subject: string
}

function PurgeDialog({ vhostId, subject, onClose }: Target & { onClose: () => void }) {
  const form = useId()
  const [url, setUrl] = useState('')
  const [prefix, setPrefix] = useState(false)
  const json = { vhostId, url: url.trim() || undefined, prefix }
  const { mutate, error, isPending } = useMutation({
    meta: { changes: ['cache'], showsOwnError: true },
    mutationFn: () => read(api.cache.purge.$post({ json })),
    onSuccess({ entries, bytes }) {
      toast.success(`Purged ${count(entries, 'response')}, ${formatBytes(bytes)}.`)
      onClose()
    },
  })
  const buttons = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={form} variant="danger" disabled={isPending}>
        {json.url ? 'Purge' : 'Purge everything'}
      </Button>
    </>
  )
  return (
    <Dialog
      title={`Purge the cache of ${subject}`}
      description="The next request for each purged response goes to its upstream."
      footer={buttons}
      onClose={onClose}
    >
      <Form id={form} onSubmit={() => mutate()}>
        <Field
          label="URL or path"
          hint="Leave it empty to purge everything."
          error={fieldError(error, 'url') ?? error?.message}
        >
          <Input mono placeholder="/news" value={url} onChange={(e) => setUrl(e.target.value)} />
        </Field>
        <Checkbox checked={prefix} onChange={setPrefix}>
          And every URL that starts with it
        </Checkbox>
      </Form>
    </Dialog>
  )
}

export function PurgeButton({
  size,
  ...target
}: Target & Pick<ComponentProps<typeof Button>, 'size'>) {
  const [open, setOpen] = useState(false)
  return (
    <>
      <Button
        needs="editor"
        size={size}
        aria-label={`Purge ${target.subject}`}
        onClick={() => setOpen(true)}
      >
        Purge…
      </Button>
      {open && <PurgeDialog {...target} onClose={() => setOpen(false)} />}
    </>
  )
}
