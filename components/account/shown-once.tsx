'use client'
import { skipToken, useQuery, useQueryClient } from '@tanstack/react-query'
import { useSession } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { CopyButton } from '../ui/copy.tsx'
import { Notice } from '../ui/notice.tsx'
import { useLeaveWarning } from '../ui/use-leave-warning.ts'

interface Secret {
  /** What it is the secret of. A newer secret of the same thing replaces it. */
  id: string
  title: string
  secret: string
}

/**
 * Secrets that the server gives once. They outlive a visit to another page, in memory alone, until
 * each is put away.
 */
export function useShownOnce(kind: 'token' | 'password') {
  const client = useQueryClient()
  const queryKey = ['shown-once', kind, useSession().data?.name] as const
  const { data = [] } = useQuery<Secret[]>({ queryKey, queryFn: skipToken, gcTime: Infinity })
  const others = (id: string) =>
    client.getQueryData<Secret[]>(queryKey)?.filter((one) => one.id !== id) ?? []
  return {
    secrets: data,
    show: (one: Secret) => void client.setQueryData(queryKey, [one, ...others(one.id)]),
    forget: (id: string) => void client.setQueryData(queryKey, others(id)),
  }
}

export function ShownOnce({ kind }: { kind: 'token' | 'password' }) {
  const { secrets, forget } = useShownOnce(kind)
  useLeaveWarning(secrets.length > 0)
  return secrets.map(({ id, title, secret }) => (
    <Notice
      key={id}
      tone="success"
      title={title}
      actions={
        <>
          <CopyButton size="sm" text={secret} />
          <Button size="sm" variant="ghost" onClick={() => forget(id)}>
            I have saved it
          </Button>
        </>
      }
    >
      <code className="select-all">{secret}</code>
    </Notice>
  ))
}
