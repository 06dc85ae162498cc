import type { UseQueryResult } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { problemOf } from '../api/client.ts'
import { ErrorText } from '../api/error-text.tsx'
import { Button } from './button.tsx'
import { Notice } from './notice.tsx'

export function Skeleton() {
  return (
    <div
      role="status"
      aria-label="Loading"
      className="flex flex-col gap-2 motion-safe:animate-pulse"
    >
      <div className="h-9 rounded-md bg-line/60" />
      <div className="h-9 rounded-md bg-line/40" />
      <div className="h-9 rounded-md bg-line/20" />
    </div>
  )
}

interface LoadedProps<Data> {
  query: Pick<UseQueryResult<Data>, 'data' | 'error'> & { refetch: () => unknown }
  children: (data: Data) => ReactNode
}

/** A query's data or, until there is some, its error or a placeholder. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>) {
  if (query.data !== undefined) return children(query.data)
  if (!query.error) return <Skeleton />
  // The same input would be refused again.
  const retry = problemOf(query.error)?.code !== 'invalid' && (
    <Button size="sm" onClick={() => query.refetch()}>
      Try again
    </Button>
  )
  return (
    <Notice tone="danger" actions={retry}>
      <ErrorText error={query.error} />
    </Notice>
  )
}
