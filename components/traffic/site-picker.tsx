'use client'
import { Command } from 'cmdk'
import { ChevronDown } from 'lucide-react'
import { Popover } from 'radix-ui'
import { useState } from 'react'
import { useVhost, useVhostSearch } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

const ITEM = 'flex h-8 cursor-pointer items-center gap-3 rounded-md px-2 aria-selected:bg-subtle'

function Choices({ onChoose }: { onChoose: (id: string | null) => void }) {
  const [search, setSearch] = useState('')
  const sites = useVhostSearch(search.trim(), 8).data?.items ?? []
  return (
    <Command loop shouldFilter={false} label="Find a site">
      <Command.Input
        value={search}
        onValueChange={setSearch}
        placeholder="Find a site"
        className="h-9 w-full border-b px-3 outline-none placeholder:text-muted"
      />
      <Command.List className="p-1">
        {(search === '' || sites.length === 0) && (
          <Command.Item className={ITEM} onSelect={() => onChoose(null)}>
            All sites
          </Command.Item>
        )}
        {sites.map(({ id, label, addresses }) => (
          <Command.Item key={id} value={id} className={ITEM} onSelect={() => onChoose(id)}>
            <code className="flex-1 truncate">{label}</code>
            <code className="max-w-1/3 truncate text-xs text-muted">{addresses.join(' ')}</code>
          </Command.Item>
        ))}
      </Command.List>
    </Command>
  )
}

/** Chooses the `vhost` in the page's URL, among any number of sites. */
export function SitePicker() {
  const [query, setQuery] = useQueryString()
  const [open, setOpen] = useState(false)
  const id = query.get('vhost')
  const site = useVhost(id).data
  const label = id === null ? 'All sites' : (site?.label ?? 'One site')
  function choose(vhost: string | null) {
    setQuery({ vhost })
    setOpen(false)
  }
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button icon={ChevronDown} aria-label={`Site: ${label}`}>
          <span className="max-w-56 truncate">{label}</span>
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label="Sites"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          className="z-40 w-80 rounded-lg border bg-surface shadow-pop"
        >
          <Choices onChoose={choose} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  )
}
