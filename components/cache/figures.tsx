import { formatBytes } from '../../server/model/byte-size.ts'
import type { CacheFigures } from '../../server/model/cache.ts'
import { count } from '../ui/count.ts'

function Figure({ name, value, detail }: { name: string; value: string; detail: string }) {
  return (
    <div className="min-w-0 flex-1 basis-40">
      <dt className="text-xs text-muted">{name}</dt>
      <dd className="text-xl font-semibold tabular-nums">{value}</dd>
      <dd className="text-xs text-muted tabular-nums">{detail}</dd>
    </div>
  )
}

/** `bound` says what limits the size. */
export function Figures({ figures, bound }: { figures: CacheFigures; bound: string }) {
  const { hitRate, hits, revalidated, stale, misses, entries, bytes } = figures
  const outcomes = [count(hits, 'hit'), count(misses, 'miss', 'misses')]
  if (revalidated > 0) outcomes.push(count(revalidated, 'revalidation'))
  if (stale > 0) outcomes.push(count(stale, 'stale answer'))
  return (
    <dl className="flex flex-wrap gap-4">
      <Figure
        name="Hit rate"
        value={hitRate === null ? '–' : `${Math.round(hitRate * 100)}%`}
        detail={hitRate === null ? 'No requests yet' : outcomes.join(' · ')}
      />
      <Figure
        name="Size"
        value={formatBytes(bytes)}
        detail={`${count(entries, 'response')} · ${bound}`}
      />
    </dl>
  )
}
