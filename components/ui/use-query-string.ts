import { useSearchParams } from 'next/navigation'

/** Sets the given parameters, drops those that are empty or null, and keeps the rest. */
function update(values: Record<string, string | null>): void {
  const url = new URL(location.href)
  for (const [name, value] of Object.entries(values)) {
    if (value) url.searchParams.set(name, value)
    else url.searchParams.delete(name)
  }
  history.replaceState(null, '', url)
}

/** State that lives in the URL, so that every view can be shared and survives a reload. */
export function useQueryString() {
  return [useSearchParams(), update] as const
}
