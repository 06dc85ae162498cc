'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { api, problemOf, read } from '../api/client.ts'
import type { LineMark } from '../config-text/code-editor.tsx'
import { gravestFirst, SeverityBadge } from '../finding-list/severity.tsx'
import { Card } from '../ui/card.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { useDebounced } from '../ui/use-debounced.ts'

async function checkText(text: string): Promise<LineMark[]> {
  try {
    return (await read(api.check.$post({ json: { config: { text } } }))).findings
  } catch (error) {
    const problem = problemOf(error)
    if (problem?.code !== 'invalid') throw error
    const faults = problem.errors?.length ? problem.errors : [{ message: problem.detail }]
    return faults.map(({ line, message }) => ({ line: line ?? null, severity: 'error', message }))
  }
}

/** The findings of a whole config's text or, if it can't be read, why not. */
export function useTextMarks(text: string): LineMark[] | undefined {
  const rested = useDebounced(text, 500)
  return useQuery({
    queryKey: ['check', rested],
    queryFn: () => checkText(rested),
    placeholderData: keepPreviousData,
    gcTime: 0,
  }).data
}

export function MarkList({ marks, onJump }: { marks: LineMark[]; onJump: (line: number) => void }) {
  return (
    <Card title="Findings" flush>
      <ShowMore items={marks.toSorted(gravestFirst)} first={5}>
        {(shown) => (
          <ul className="divide-y">
            {shown.map(({ line, severity, message }, index) => (
              <li key={index} className="flex items-start gap-3 px-4 py-2">
                <SeverityBadge severity={severity} />
                <span className="min-w-0 flex-1 wrap-anywhere">{message}</span>
                {line !== null && (
                  <button type="button" className="link shrink-0" onClick={() => onJump(line)}>
                    Line {line}
                  </button>
                )}
              </li>
            ))}
          </ul>
        )}
      </ShowMore>
    </Card>
  )
}
