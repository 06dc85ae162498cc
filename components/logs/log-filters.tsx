'use client'
import { useState } from 'react'
import { SitePicker } from '../traffic/site-picker.tsx'
import { SearchInput, Select } from '../ui/input.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

const STATUSES = {
  '': 'Any status',
  errors: 'Errors',
  '2xx': '2xx Success',
  '3xx': '3xx Redirect',
  '4xx': '4xx Client error',
  '5xx': '5xx Server error',
}

export function LogFilters() {
  const [query, setQuery] = useQueryString()
  // The URL follows a keystroke a moment later, which is too late to keep the cursor in place.
  const [typing, setTyping] = useState<string | null>(null)
  return (
    <div role="search" className="flex flex-wrap gap-2">
      <SitePicker />
      <Select
        aria-label="Status"
        value={query.get('status') ?? ''}
        onChange={({ target }) => setQuery({ status: target.value })}
      >
        {Object.entries(STATUSES).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Select>
      <SearchInput
        label="Search requests"
        placeholder="Search URLs, methods, clients, users and browsers"
        className="flex-1 basis-72"
        value={typing ?? query.get('search') ?? ''}
        onBlur={() => setTyping(null)}
        onChange={({ target }) => {
          setTyping(target.value)
          setQuery({ search: target.value })
        }}
      />
    </div>
  )
}
