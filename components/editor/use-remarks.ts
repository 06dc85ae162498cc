import { keepPreviousData, useQuery } from '@tanstack/react-query'
import type { Edit } from '../../server/model/edit.ts'
import { api, problemOf, read } from '../api/client.ts'
import { useMay } from '../auth/only.tsx'
import { tryWrite } from '../review/write.ts'
import { useDebounced } from '../ui/use-debounced.ts'
import { remarkOfFinding, remarksOfProblem, type Names, type Remark } from './remarks.ts'
import { useMayAsk } from './use-may-ask.ts'

async function check(edits: Edit[], id: string | null, names: Names): Promise<Remark[]> {
  try {
    const { findings, changes } = await tryWrite({ edits })
    if (changes.some(({ vhostId }) => vhostId === id)) {
      return findings.map((finding) => remarkOfFinding(finding, id, names))
    }
  } catch (error) {
    const problem = problemOf(error)
    if (!problem) throw error
    return problem.code === 'stale' ? [] : remarksOfProblem(problem, id)
  }
  // A write that leaves the subject as it is says nothing of its findings.
  return storedRemarks(id, names)
}

async function storedRemarks(id: string | null, names: Names): Promise<Remark[]> {
  const query = { vhostId: id ?? undefined, limit: '1000' }
  const { findings } = await read(api.findings.$get({ query }))
  return findings
    .filter(({ source }) => source.vhostId === id)
    .map((finding) => remarkOfFinding(finding, id, names))
}

const none: Remark[] = []

/** What the server would say of these edits. `settled` is false while that is out of date. */
export function useRemarks(edits: Edit[], id: string | null, names: Names) {
  const rested = useDebounced(edits, 300)
  const mayTry = useMay()('editor')
  const { data, isPlaceholderData } = useQuery({
    queryKey: ['remarks', id, rested, mayTry],
    queryFn: () => (mayTry ? check(rested, id, names) : storedRemarks(id, names)),
    enabled: useMayAsk(rested === edits),
    placeholderData: keepPreviousData,
    gcTime: 0,
  })
  return { remarks: data ?? none, settled: rested === edits && !isPlaceholderData }
}
