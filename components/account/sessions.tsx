'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import type { SessionView } from '../../server/model/people.ts'
import { api, read } from '../api/client.ts'
import { Badge } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Time } from '../ui/time.tsx'

function SessionRow({ id, user, ip, userAgent, current, createdAt, lastUsedAt }: SessionView) {
  const end = useMutation({
    meta: { changes: ['people'] },
    mutationFn: () => read(api.sessions[':id'].$delete({ param: { id } })),
  })
  return (
    <li className="flex items-center gap-3 px-4 py-2">
      <div className="min-w-0 flex-1">
        <p className="wrap-anywhere">
          <span className="font-medium">{user}</span> <code className="text-muted">{ip}</code>
        </p>
        <p className="text-xs text-muted">
          Signed in <Time at={createdAt} />, last seen <Time at={lastUsedAt} />
        </p>
        <p className="truncate text-xs text-muted">{userAgent}</p>
      </div>
      {current ? (
        <Badge tone="accent">This browser</Badge>
      ) : (
        <Button size="sm" busy={end.isPending} onClick={() => end.mutate()}>
          End session
        </Button>
      )}
    </li>
  )
}

/** With no user, all that the caller may see. */
export function Sessions({ user }: { user?: string }) {
  const sessions = useQuery({ queryKey: ['sessions'], queryFn: () => read(api.sessions.$get()) })
  return (
    <Card flush title="Active sessions" description="Ending one signs that browser out at once.">
      <Loaded query={sessions}>
        {({ items }) => (
          <ul className="divide-y">
            {items
              .filter((session) => user === undefined || session.user === user)
              .map((session) => (
                <SessionRow key={session.id} {...session} />
              ))}
          </ul>
        )}
      </Loaded>
    </Card>
  )
}
