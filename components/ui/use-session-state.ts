import { useEffect, useState } from 'react'

/** State that outlives a reload or a visit to another page, for as long as the tab is open. */
export function useSessionState<Value>(key: string) {
  const [value, setValue] = useState(
    () => JSON.parse(sessionStorage.getItem(key) ?? 'null') as Value | null,
  )
  useEffect(() => {
    sessionStorage.removeItem(key)
    if (value === null) return
    try {
      sessionStorage.setItem(key, JSON.stringify(value))
    } catch {
      // It is too large to store, so the browser must ask before the page is left.
      const warn = (event: Event) => event.preventDefault()
      addEventListener('beforeunload', warn)
      return () => removeEventListener('beforeunload', warn)
    }
  }, [key, value])
  function clear() {
    sessionStorage.removeItem(key)
    setValue(null)
  }
  return [value, setValue, clear] as const
}
