'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { ChevronLeft, ChevronRight, Plug } from 'lucide-react'
import { useTypedParameter } from '../answer/use-typed-parameter.ts'
import { api, read } from '../api/client.ts'
import { sourceHref } from '../shell/links.ts'
import { ButtonLink, IconButton } from '../ui/button.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { SearchInput } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { MatrixTable } from './matrix-table.tsx'

const ROWS = 50
const COLUMNS = 8

function ColumnPager({ offset, total }: { offset: number; total: number }) {
  const [, setQuery] = useQueryString()
  const show = (first: number) => setQuery({ column: first > 0 ? String(first) : null })
  if (total <= COLUMNS && offset === 0) return null
  return (
    <div className="flex items-center gap-1 text-xs text-muted tabular-nums">
      <IconButton
        icon={ChevronLeft}
        label="Earlier addresses"
        disabled={offset === 0}
        onClick={() => show(offset - COLUMNS)}
      />
      Addresses {offset + 1}–{Math.min(offset + COLUMNS, total)} of {total.toLocaleString('en')}
      <IconButton
        icon={ChevronRight}
        label="Later addresses"
        disabled={offset + COLUMNS >= total}
        onClick={() => show(offset + COLUMNS)}
      />
    </div>
  )
}

function NoListeners() {
  const add = (
    <ButtonLink href={sourceHref({ vhostId: null, field: 'listeners' })}>Add a listener</ButtonLink>
  )
  return (
    <EmptyState icon={Plug} title="Nothing listens" actions={add}>
      The matrix has a column for each IP and port that takes connections.
    </EmptyState>
  )
}

export function MatrixView({ draftId }: { draftId: string | undefined }) {
  const [params] = useQueryString()
  const search = useTypedParameter('search', { page: null })
  const page = usePage(ROWS)
  const columnOffset = Math.max(0, Math.floor(Number(params.get('column'))) || 0)
  const query = {
    search: search.value,
    offset: String(page.offset),
    limit: String(ROWS),
    columnOffset: String(columnOffset),
    columnLimit: String(COLUMNS),
    draftId,
  }
  const matrix = useQuery({
    queryKey: ['matrix', query],
    queryFn: ({ signal }) => read(api.matrix.$get({ query }, { init: { signal } })),
    placeholderData: keepPreviousData,
  })
  if (matrix.data?.totalColumns === 0) return <NoListeners />
  return (
    <>
      <div className="flex flex-wrap items-center justify-between gap-2">
        <SearchInput
          label="Search host names"
          placeholder="Search host names"
          value={search.text}
          onChange={(event) => search.type(event.target.value)}
          className="w-full lg:w-96"
        />
        <ColumnPager offset={columnOffset} total={matrix.data?.totalColumns ?? 0} />
      </div>
      <Loaded query={matrix}>
        {(matrix) => (
          <>
            <MatrixTable matrix={matrix} draftId={draftId} />
            <Pager {...page} total={matrix.totalRows} />
          </>
        )}
      </Loaded>
    </>
  )
}
