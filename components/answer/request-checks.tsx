'use client'
import Link from 'next/link'
import { formatAddress } from '../../server/model/address.ts'
import type { PreviewRequest } from '../../server/model/preview.ts'
import type { Hop } from '../../server/model/trace.ts'
import { previewHref } from '../shell/links.ts'
import { CopyButton } from '../ui/copy.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { AnswerLine } from './answer-line.tsx'
import { LiveResult, SendButton, useLiveCheck } from './live-check.tsx'
import { useTrace } from './use-trace.ts'

function Answered({ hop: { url, request, preview, curl } }: { hop: Hop }) {
  const live = useLiveCheck(request)
  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <div className="flex min-w-0 flex-1 basis-72 flex-col gap-1">
          <p className="wrap-anywhere text-muted">
            <Link href={previewHref(request)} prefetch={false} className="link font-mono">
              {url}
            </Link>{' '}
            on <code>{formatAddress(request)}</code>
            {request.host === null && ', with no Host'}
          </p>
          <AnswerLine answer={preview} />
        </div>
        <CopyButton size="sm" text={curl} label="Copy curl" />
        <SendButton {...live} />
      </div>
      <LiveResult {...live} />
    </>
  )
}

function RequestCheck({ request }: { request: PreviewRequest }) {
  return (
    <li className="flex flex-col gap-2 px-3 py-2.5">
      <Loaded query={useTrace(request)}>
        {({ hops: [hop] }) => hop && <Answered hop={hop} />}
      </Loaded>
    </li>
  )
}

/** What each request gets now, with a way to send it for real. */
export function RequestChecks({ requests }: { requests: PreviewRequest[] }) {
  return (
    <div className="rounded-lg border bg-surface">
      <ShowMore items={requests} first={6}>
        {(shown) => (
          <ul aria-label="Requests" className="divide-y">
            {shown.map((request, index) => (
              <RequestCheck key={index} request={request} />
            ))}
          </ul>
        )}
      </ShowMore>
    </div>
  )
}
