import Link from 'next/link'
import type { Answer } from '../../server/model/preview.ts'
import { sourceHref } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'

export function StatusBadge({ answer: { listening, status, upstream } }: { answer: Answer }) {
  if (!listening) return <Badge tone="warning">Nothing listens</Badge>
  if (status === null && upstream === null) return <Badge tone="danger">Handshake fails</Badge>
  if (status === null) return <Badge tone="accent">Upstream</Badge>
  return (
    <Badge tone={status < 300 ? 'success' : status < 400 ? 'accent' : 'danger'}>{status}</Badge>
  )
}

export function AnsweringSite({ answer: { vhost } }: { answer: Answer }) {
  return (
    <Link
      href={sourceHref({ vhostId: vhost?.id ?? null })}
      prefetch={false}
      className="font-medium text-ink hover:underline"
    >
      {vhost ? <code>{vhost.label}</code> : 'the main server'}
    </Link>
  )
}

/** The file, URL or upstream that an answer leads to. */
export function destinationOf({ location, upstream, file }: Answer): string | null {
  return location ?? upstream ?? file
}

/** An answer in one line: its status, who gives it, and with what. */
export function AnswerLine({ answer }: { answer: Answer }) {
  const destination = destinationOf(answer)
  return (
    <span className="flex min-w-0 items-start gap-2 text-xs/5 text-muted">
      <StatusBadge answer={answer} />
      {answer.listening && (
        <span className="min-w-0 wrap-anywhere">
          from <AnsweringSite answer={answer} />
          {destination && <code> → {destination}</code>}
        </span>
      )}
    </span>
  )
}
