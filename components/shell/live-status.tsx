'use client'
import Link from 'next/link'
import { useStatus } from '../api/queries.ts'
import { Badge } from '../ui/badge.tsx'
import { Notice } from '../ui/notice.tsx'

export function LiveRevision({ connected }: { connected: boolean }) {
  const status = useStatus().data
  if (!status) return null
  const { revision, liveRevision } = status
  const live = connected && revision === liveRevision
  return (
    <Link
      href="/history/"
      className="flex h-8 items-center justify-between rounded-md px-2 text-muted hover:bg-subtle"
    >
      Revision {revision}{' '}
      <Badge dot tone={live ? 'success' : 'warning'}>
        {live ? 'Live' : connected ? 'Not live' : 'Offline'}
      </Badge>
    </Link>
  )
}

export function NotLiveNotice() {
  const status = useStatus().data
  if (!status?.notLive) return null
  return (
    <div className="px-4 pt-4 md:px-8">
      <Notice tone="danger" title={`Revision ${status.revision} is stored but not live`}>
        {status.notLive}
      </Notice>
    </div>
  )
}
