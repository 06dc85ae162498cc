'use client'
import type { ReactNode } from 'react'
import type { MemberStatus, UpstreamStatus } from '../../server/model/upstream.ts'
import { api, read } from '../api/client.ts'
import { useReview } from '../review/use-review.ts'
import { Badge } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { Copyable } from '../ui/copy.tsx'
import { count } from '../ui/count.ts'
import { Time } from '../ui/time.tsx'

const healths = {
  up: { tone: 'success', word: 'Up' },
  down: { tone: 'danger', word: 'Down' },
  unknown: { tone: 'neutral', word: 'Not tried' },
} as const

const roles = { regular: null, standby: 'Hot standby', spare: 'Spare', disabled: 'Disabled' }

interface RowProps {
  upstream: UpstreamStatus
  marks?: ReactNode
  action?: ReactNode
}

export function UpstreamRow({ upstream, marks, action }: RowProps) {
  const { url, health, failure, requests, failures, busy } = upstream
  const counts = [count(requests, 'request'), count(failures, 'failure'), `${busy} open`]
  return (
    <li aria-label={url} className="flex flex-wrap items-center gap-x-3 gap-y-1.5 px-4 py-2.5">
      <span className="flex w-20">
        <Badge dot tone={healths[health].tone}>
          {healths[health].word}
        </Badge>
      </span>
      <div className="flex min-w-0 flex-1 basis-52 flex-wrap items-center gap-1.5">
        <Copyable text={url} />
        {marks}
      </div>
      <span className="text-xs text-muted tabular-nums max-sm:flex-1">{counts.join(' · ')}</span>
      {action}
      {failure && (
        <p
          className={`basis-full text-xs wrap-anywhere sm:pl-23 ${health === 'down' ? 'text-danger' : 'text-muted'}`}
        >
          Last failure, <Time at={failure.at} />: {failure.reason}
        </p>
      )}
    </li>
  )
}

export function MemberRow({ member, balancer }: { member: MemberStatus; balancer: string }) {
  const review = useReview()
  const { url, role, drained, weight, checked, source } = member
  const verb = drained ? 'Resume' : 'Drain'
  const json = { member: url, balancer, vhostId: source?.vhostId, drained: !drained }
  const toggle = () =>
    review({
      title: `${verb} ${url}`,
      note: drained
        ? undefined
        : 'It keeps its open requests and sticky sessions, and gets no others.',
      send: (query) => read(api.upstreams.drain.$post({ query, json })),
    })
  const marks = (
    <>
      {drained && <Badge tone="warning">Drained</Badge>}
      {roles[role] && <Badge>{roles[role]}</Badge>}
      {weight !== 1 && <Badge>Weight {weight}</Badge>}
      {checked && <Badge>Health check</Badge>}
    </>
  )
  const action = (
    <Button
      needs="editor"
      size="sm"
      className="w-16"
      aria-label={`${verb} ${url}`}
      onClick={toggle}
    >
      {verb}
    </Button>
  )
  return <UpstreamRow upstream={member} marks={marks} action={action} />
}
