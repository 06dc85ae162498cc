'use client'
import { useMutation } from '@tanstack/react-query'
import { RefreshCw, Trash2 } from 'lucide-react'
import Link from 'next/link'
import { pinnedUrl, type PinResult } from '../../server/model/pin.ts'
import { AnswerLine } from '../answer/answer-line.tsx'
import { api, read } from '../api/client.ts'
import { previewHref } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'

export function PinRow({ result, draftId }: { result: PinResult; draftId: string | undefined }) {
  const { pin, holds, actual } = result
  const { method, client, headers = {} } = pin.request
  const url = pinnedUrl(pin.request)
  const param = { id: pin.id }
  const update = useMutation({
    meta: { changes: ['pins'] },
    mutationFn: () => read(api.pins[':id'].update.$post({ param })),
  })
  const remove = useMutation({
    meta: { changes: ['pins'] },
    mutationFn: () => read(api.pins[':id'].$delete({ param })),
  })
  const particulars = [method, client && `from ${client}`, ...Object.keys(headers)].filter(Boolean)
  return (
    <li className="flex flex-wrap items-start gap-x-3 gap-y-2 px-4 py-3">
      <span className="flex w-18">
        <Badge dot tone={holds ? 'success' : 'danger'}>
          {holds ? 'Holds' : 'Broken'}
        </Badge>
      </span>
      <div className="flex min-w-0 flex-1 basis-64 flex-col gap-1.5">
        <p className="wrap-anywhere">
          <Link
            href={previewHref(pin.request, draftId)}
            prefetch={false}
            className="font-mono font-medium hover:underline"
          >
            {pin.name}
          </Link>
          <span className="ml-2 text-xs text-muted">{particulars.join(' · ')}</span>
        </p>
        <dl className="grid grid-cols-[3rem_minmax(0,1fr)] gap-y-1 text-xs/5 text-muted">
          {url !== pin.name && (
            <>
              <dt>URL</dt>
              <dd className="font-mono wrap-anywhere">{url}</dd>
            </>
          )}
          <dt>Pinned</dt>
          <dd>
            <AnswerLine answer={pin.answer} />
          </dd>
          {!holds && (
            <>
              <dt>{draftId ? 'Draft' : 'Now'}</dt>
              <dd>
                <AnswerLine answer={actual} />
              </dd>
            </>
          )}
        </dl>
      </div>
      {!holds && !draftId && (
        <Button
          needs="editor"
          size="sm"
          icon={RefreshCw}
          busy={update.isPending}
          onClick={() => update.mutate()}
        >
          Keep the new answer
        </Button>
      )}
      <ConfirmButton
        needs="editor"
        size="sm"
        variant="ghost"
        icon={Trash2}
        question="Delete this pin?"
        consequence={`Nothing will guard the answer to ${pin.name}.`}
        onConfirm={() => remove.mutate()}
      >
        Delete
      </ConfirmButton>
    </li>
  )
}
