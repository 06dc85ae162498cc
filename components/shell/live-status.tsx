'use client'
import Link from 'next/link'
import { useStatus } from '../api/queries.ts'
import { Badge } from '../ui/badge.tsx'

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
