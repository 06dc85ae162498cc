'use client'
import { useMutation } from '@tanstack/react-query'
import { Send } from 'lucide-react'
import type { PreviewRequest } from '../../server/model/preview.ts'
import { api, read } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'

const outcomes = {
  agrees: { tone: 'success', title: 'The server agrees' },
  differs: { tone: 'danger', title: 'The server differs' },
  'not-sent': { tone: 'neutral', title: 'Not sent' },
} as const

/** Sends the real request. The result is dropped once the request or the live config changes. */
export function useLiveCheck(request: PreviewRequest) {
  const subject = JSON.stringify([request, useStatus().data?.liveRevision])
  const send = useMutation({
    meta: { changes: ['traffic', 'cache'] },
    mutationFn: async () => ({
      subject,
      check: await read(api.trace.send.$post({ json: { request } })),
    }),
  })
  const check = send.data?.subject === subject ? send.data.check : undefined
  return { send: () => send.mutate(), busy: send.isPending, check }
}

type LiveCheckProps = ReturnType<typeof useLiveCheck>

export function SendButton({ send, busy }: LiveCheckProps) {
  return (
    <Button needs="editor" size="sm" icon={Send} busy={busy} onClick={send}>
      Send the real request
    </Button>
  )
}

export function LiveResult({ check }: LiveCheckProps) {
  return check && <Notice {...outcomes[check.outcome]}>{check.message}</Notice>
}
