'use client'
import { Command } from 'cmdk'
import { Globe, Route, Search } from 'lucide-react'
import { useRouter } from 'next/navigation'
import { useState } from 'react'
import { useVhostSearch } from '../api/queries.ts'
import { useMay } from '../auth/only.tsx'
import { roleForPage } from '../auth/page-roles.ts'
import { href, siteHref } from '../shell/links.ts'
import { actionCommands, pageCommands, type PaletteCommand } from './commands.ts'

function useCommandGroups(search: string): [heading: string, commands: PaletteCommand[]][] {
  const sites = useVhostSearch(search, 6).data?.items ?? []
  const may = useMay()
  const matching = (commands: PaletteCommand[]) =>
    commands
      .filter((command) => may(command.needs ?? roleForPage(keyOf(command))))
      .filter(({ label }) => label.toLowerCase().includes(search.toLowerCase()))
  const siteCommands = sites.map(({ id, label, addresses }) => ({
    label,
    icon: Globe,
    detail: addresses.join(' '),
    href: siteHref(id),
  }))
  const preview = {
    label: `Preview ${search}`,
    icon: Route,
    href: href('/preview/', { url: search }),
  }
  return [
    ['Pages', matching(pageCommands)],
    ['Actions', matching(actionCommands)],
    ['Sites', siteCommands],
    ['Request', /^\S*[.:/]\S*$/.test(search) ? [preview] : []],
  ]
}

const keyOf = (command: PaletteCommand) => ('href' in command ? command.href : command.label)

export function CommandPalette({ onClose }: { onClose: () => void }) {
  const router = useRouter()
  const [search, setSearch] = useState('')
  const groups = useCommandGroups(search.trim()).filter(([, commands]) => commands.length > 0)
  const keys = groups.flatMap(([, commands]) => commands.map(keyOf))
  // Sites arrive after the keystroke. A new list starts with its first entry chosen.
  const [chosen, setChosen] = useState({ among: '', key: '' })
  function run(command: PaletteCommand) {
    onClose()
    if ('href' in command) router.push(command.href)
    else command.run()
  }
  return (
    <Command.Dialog
      open
      loop
      vimBindings={false}
      shouldFilter={false}
      label="Command palette"
      value={chosen.among === keys.join() ? chosen.key : (keys[0] ?? '')}
      onValueChange={(key) => setChosen({ among: keys.join(), key })}
      onOpenChange={onClose}
      overlayClassName="fixed inset-0 z-40 bg-scrim"
      contentClassName="fixed inset-x-3 top-[14dvh] z-40 mx-auto max-w-xl overflow-hidden rounded-xl border bg-surface shadow-pop"
    >
      <div className="flex items-center gap-2.5 border-b px-4">
        <Search className="size-4 text-muted" />
        <Command.Input
          value={search}
          onValueChange={setSearch}
          placeholder="Find a site or a page, or type a URL to preview"
          className="h-12 min-w-0 flex-1 text-base outline-none placeholder:text-muted"
        />
      </div>
      {keys.length === 0 && <p className="py-8 text-center text-muted">Nothing matches.</p>}
      <Command.List className="max-h-[55dvh] scroll-p-8 overflow-y-auto">
        {groups.map(([heading, commands]) => (
          <Command.Group
            key={heading}
            heading={<span className="block px-2 py-1 text-xs text-muted">{heading}</span>}
            className="p-1.5"
          >
            {commands.map((command) => (
              <Command.Item
                key={keyOf(command)}
                value={keyOf(command)}
                onSelect={() => run(command)}
                className="flex h-9 cursor-pointer items-center gap-2.5 rounded-md px-2 aria-selected:bg-subtle"
              >
                <command.icon className="size-4 shrink-0 text-muted" />
                <span className="flex-1 truncate">{command.label}</span>
                <code className="max-w-1/2 truncate text-xs text-muted">{command.detail}</code>
              </Command.Item>
            ))}
          </Command.Group>
        ))}
      </Command.List>
    </Command.Dialog>
  )
}
