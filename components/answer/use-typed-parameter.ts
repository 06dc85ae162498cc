import { useEffect, useEffectEvent, useState } from 'react'
import { useQueryString } from '../ui/use-query-string.ts'

const REST_MS = 200

/**
 * Ties a text input to a URL parameter, which follows once the typing rests.
 * `resets` names the parameters that a new value makes void.
 */
export function useTypedParameter(name: string, resets: Record<string, null> = {}) {
  const [query, setQuery] = useQueryString()
  const value = query.get(name) ?? ''
  const [typed, setTyped] = useState<string | null>(null)
  if (typed === value) setTyped(null)
  const store = useEffectEvent((text: string) => setQuery({ ...resets, [name]: text }))
  useEffect(() => {
    if (typed === null) return
    const timer = setTimeout(() => store(typed), REST_MS)
    return () => clearTimeout(timer)
  }, [typed])
  return { value, text: typed ?? value, type: setTyped }
}
