'use client'
import { ScrollText } from 'lucide-react'
import type { LiveLog } from '../../server/model/traffic.ts'
import { Card } from '../ui/card.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Notice } from '../ui/notice.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { LogRow } from './log-row.tsx'

function NoLines({ off, filtered }: { off: boolean; filtered: boolean }) {
  if (off) {
    return (
      <EmptyState icon={ScrollText} title="Requests aren't logged">
        The server runs with <code>--no-access-log</code>. Start it without that flag to see them.
      </EmptyState>
    )
  }
  return (
    <EmptyState
      icon={ScrollText}
      title={filtered ? 'No recent request matches' : 'No requests yet'}
    >
      Requests show here as they are answered.
    </EmptyState>
  )
}

export function LogLines({ log, filtered }: { log: LiveLog; filtered: boolean }) {
  const { state, items, thinned, troubles } = log
  return (
    <>
      {troubles.length > 0 && (
        <Notice tone="warning" title="A log file can't be written">
          <ShowMore items={troubles} first={3}>
            {(shown) => shown.map((trouble) => <p key={trouble}>{trouble}</p>)}
          </ShowMore>
        </Notice>
      )}
      {thinned && state === 'on' && (
        <Notice>Requests come too fast to show all of them. The log files have every one.</Notice>
      )}
      {items.length === 0 ? (
        <NoLines off={state !== 'on'} filtered={filtered} />
      ) : (
        <Card flush>
          <ul aria-label="Requests" className="divide-y">
            {items.map((line) => (
              <LogRow key={line.id} line={line} />
            ))}
          </ul>
        </Card>
      )}
    </>
  )
}
