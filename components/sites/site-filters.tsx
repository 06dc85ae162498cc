'use client'
import { X } from 'lucide-react'
import { useState } from 'react'
import { useFacets } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { SearchInput, Select } from '../ui/input.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

export function SiteFilters() {
  const [query, setQuery] = useQueryString()
  const tags = useFacets().data?.tags ?? []
  const address = query.get('address')
  const filter = (name: string, value: string) => setQuery({ [name]: value, page: null })
  const bound = (name: string) => ({
    value: query.get(name) ?? '',
    onChange: ({ target }: { target: { value: string } }) => filter(name, target.value),
  })
  // The URL follows a keystroke a moment later, which is too late to keep the cursor in place.
  const [typing, setTyping] = useState<string | null>(null)
  return (
    <div role="search" className="flex flex-wrap gap-2">
      <SearchInput
        label="Search sites"
        placeholder="Search names, addresses, folders, tags and notes"
        className="flex-1 basis-80"
        value={typing ?? query.get('search') ?? ''}
        onBlur={() => setTyping(null)}
        onChange={({ target }) => {
          setTyping(target.value)
          filter('search', target.value)
        }}
      />
      {address && (
        <Button
          icon={X}
          aria-label={`Stop showing only ${address}`}
          onClick={() => filter('address', '')}
        >
          <code>{address}</code>
        </Button>
      )}
      {tags.length > 0 && (
        <Select aria-label="Tag" className="max-w-44" {...bound('tag')}>
          <option value="">Any tag</option>
          {tags.map(({ tag, count }) => (
            <option key={tag} value={tag}>
              {tag} ({count})
            </option>
          ))}
        </Select>
      )}
      <Select aria-label="State" {...bound('enabled')}>
        <option value="">Any state</option>
        <option value="true">Enabled</option>
        <option value="false">Disabled</option>
      </Select>
    </div>
  )
}
