'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import type { Edit } from '../../server/model/edit.ts'
import { api, read } from '../api/client.ts'
import { useMayAsk } from '../editor/use-may-ask.ts'
import { Card } from '../ui/card.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { CheckList } from './check-list.tsx'

interface EditProps {
  edits: Edit[]
  /** Null for the main server. */
  vhostId: string | null
}

export async function checksOf({ edits, vhostId }: EditProps) {
  return (await read(api.verify.$post({ json: { vhostId, edits } }))).checks
}

/** Undefined while a form is unfinished, which its own fields then say. */
function useChecks({ edits, vhostId }: EditProps) {
  const rested = useDebounced(edits, 300)
  const { data, isError } = useQuery({
    queryKey: ['verify', vhostId, rested],
    queryFn: () => checksOf({ vhostId, edits: rested }),
    enabled: useMayAsk(rested === edits),
    placeholderData: keepPreviousData,
    gcTime: 0,
  })
  return isError ? undefined : data
}

/** What the requests that an unsaved edit is for would get. */
export function EditChecks(props: EditProps) {
  const checks = useChecks(props)
  if (!checks?.length) return null
  return (
    <Card
      title="Checks"
      description="The requests that this change is for, as they will be answered."
    >
      <CheckList checks={checks} />
    </Card>
  )
}
