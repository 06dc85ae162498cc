import { useEffect, useEffectEvent, useState } from 'react'
import { useQueryString } from '../ui/use-query-string.ts'
import { focusAnchor } from './anchor.tsx'
import type { Place } from './remarks.ts'

type View = 'forms' | 'text'

/** Forms or text, and the place that a link asks for. Text that can't be read yet holds the view. */
export function useView(holdText: boolean) {
  const [query, setQuery] = useQueryString()
  const [target, setTarget] = useState<Place | null>(null)
  const view: View = holdText || query.get('view') === 'text' ? 'text' : 'forms'
  const [field, path] = [query.get('field'), query.get('path')]

  function setView(next: View) {
    setTarget(null)
    setQuery({ view: next === 'text' ? next : null })
  }

  function reveal(place: Place) {
    if (focusAnchor(place)) return
    setView('text')
    setTarget({ ...place })
  }

  const revealLinked = useEffectEvent(reveal)
  useEffect(() => {
    if (!field && !path) return
    const place = field ? { field } : { path: path?.split('.').map(Number) }
    const frame = requestAnimationFrame(() => revealLinked(place))
    return () => cancelAnimationFrame(frame)
  }, [field, path])

  return { view, setView, target, reveal }
}
