'use client'
import type { ReactNode } from 'react'
import { formatAddress } from '../../server/model/address.ts'
import type { Hop } from '../../server/model/trace.ts'
import { AnsweringSite, destinationOf, StatusBadge } from '../answer/answer-line.tsx'
import { LiveResult, SendButton, useLiveCheck } from '../answer/live-check.tsx'
import { PinButton } from '../pins/pin-button.tsx'
import { Copyable, CopyButton } from '../ui/copy.tsx'
import { Story } from './story.tsx'

function Aside({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="flex flex-col gap-2">
      <h3 className="text-xs/5 font-medium text-muted">{title}</h3>
      {children}
    </div>
  )
}

function Proof({ hop: { request, curl }, live }: { hop: Hop; live: boolean }) {
  const check = useLiveCheck(request)
  return (
    <Aside title="Try it">
      <pre className="rounded-md border bg-surface px-2.5 py-2 text-xs wrap-anywhere whitespace-pre-wrap">
        {curl}
      </pre>
      <div className="flex flex-wrap gap-2">
        {live && <SendButton {...check} />}
        <CopyButton size="sm" text={curl} label="Copy curl" />
      </div>
      {live ? (
        <LiveResult {...check} />
      ) : (
        <p className="text-xs text-muted">
          A real request gets this answer once the draft is live.
        </p>
      )}
    </Aside>
  )
}

interface HopCardProps {
  hop: Hop
  label: string
  /** False for a draft's answer, which can't be pinned or held against the server. */
  live: boolean
}

export function HopCard({ hop, label, live }: HopCardProps) {
  const { url, request, preview } = hop
  const destination = destinationOf(preview)
  return (
    <section aria-label={label} className="overflow-clip rounded-lg border bg-surface shadow-xs">
      <div className="flex flex-wrap items-start gap-x-4 gap-y-2 border-b px-4 py-3">
        <div className="flex min-w-0 flex-1 basis-64 flex-col gap-1 wrap-anywhere">
          <p className="text-xs text-muted">
            <code>
              {request.method ?? 'GET'} {url}
            </code>{' '}
            on <code>{formatAddress(request)}</code>
            {request.host === null && ', with no Host'}
          </p>
          <h2 className="flex flex-wrap items-center gap-x-2 text-base font-semibold">
            <StatusBadge answer={preview} />{' '}
            {preview.listening ? (
              <span>
                Answered by <AnsweringSite answer={preview} />
              </span>
            ) : (
              'The connection is refused'
            )}
          </h2>
          {destination && <Copyable text={destination} className="text-xs text-muted" />}
        </div>
        {live && <PinButton request={request} />}
      </div>
      <div className="grid grid-cols-1 xl:grid-cols-[minmax(0,1fr)_20rem]">
        <div className="p-4">
          <Story steps={preview.steps} />
        </div>
        <div className="flex flex-col gap-5 bg-canvas p-4 max-xl:border-t xl:border-l">
          <Proof hop={hop} live={live} />
          {preview.headers.length > 0 && (
            <Aside title="Response headers">
              <ul className="flex flex-col gap-1 font-mono text-xs wrap-anywhere">
                {preview.headers.map(([name, value], index) => (
                  <li key={index}>
                    <span className="text-muted">{name}:</span> {value}
                  </li>
                ))}
              </ul>
            </Aside>
          )}
        </div>
      </div>
    </section>
  )
}
