'use client'
import { useMutation } from '@tanstack/react-query'
import { Pin } from 'lucide-react'
import { toast } from 'sonner'
import type { PreviewRequest } from '../../server/model/preview.ts'
import { api, read } from '../api/client.ts'
import { previewHref } from '../shell/links.ts'
import { Button, ButtonLink } from '../ui/button.tsx'
import { usePins } from './use-pins.ts'

export function PinButton({ request }: { request: PreviewRequest }) {
  const pinned = usePins().data?.find(
    ({ pin }) => previewHref(pin.request) === previewHref(request),
  )
  const keep = useMutation({
    meta: { changes: ['pins'] },
    mutationFn: () => read(api.pins.$post({ json: { request } })),
    onSuccess: () => toast.success('Pinned. A change to this answer now has to be confirmed.'),
  })
  if (pinned) {
    return (
      <ButtonLink
        icon={Pin}
        href="/pins/"
        className={pinned.holds ? 'text-success' : 'text-danger'}
      >
        {pinned.holds ? 'Pinned' : 'Pinned to another answer'}
      </ButtonLink>
    )
  }
  return (
    <Button needs="editor" icon={Pin} busy={keep.isPending} onClick={() => keep.mutate()}>
      Keep this answer
    </Button>
  )
}
