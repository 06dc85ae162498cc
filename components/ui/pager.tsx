'use client'
import { ChevronLeft, ChevronRight } from 'lucide-react'
import { Button } from './button.tsx'
import { useQueryString } from './use-query-string.ts'

/** The page that the URL's `page` names. */
export function usePage(size: number) {
  const [query, setQuery] = useQueryString()
  const number = Math.max(1, Math.floor(Number(query.get('page'))) || 1)
  const turn = (by: number) => {
    setQuery({ page: number + by > 1 ? String(number + by) : null })
    scrollTo(0, 0)
  }
  return { offset: (number - 1) * size, size, turn }
}

export function Pager({
  offset,
  size,
  turn,
  total,
}: ReturnType<typeof usePage> & { total: number }) {
  if (total <= size && offset === 0) return null
  const [first, last, all] = [
    Math.min(offset + 1, total),
    Math.min(offset + size, total),
    total,
  ].map((number) => number.toLocaleString('en'))
  return (
    <nav aria-label="Paging" className="flex items-center gap-2">
      <p className="flex-1 text-muted tabular-nums">
        {first}–{last} of {all}
      </p>
      <Button size="sm" icon={ChevronLeft} disabled={offset === 0} onClick={() => turn(-1)}>
        Previous
      </Button>
      <Button size="sm" disabled={offset + size >= total} onClick={() => turn(1)}>
        Next <ChevronRight className="size-3.5" />
      </Button>
    </nav>
  )
}
