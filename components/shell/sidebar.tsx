'use client'
import { useQuery } from '@tanstack/react-query'
import { Menu, Search, X } from 'lucide-react'
import Link from 'next/link'
import { usePathname } from 'next/navigation'
import { useState } from 'react'
import { api, read } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { useMay } from '../auth/only.tsx'
import { roleForPage } from '../auth/page-roles.ts'
import { Badge } from '../ui/badge.tsx'
import { IconButton } from '../ui/button.tsx'
import { classNames } from '../ui/class-names.ts'
import { Logo } from '../ui/logo.tsx'
import { AccountMenu } from './account-menu.tsx'
import { LiveRevision } from './live-status.tsx'
import { navigation } from './navigation.ts'

/** Counting checks every vhost after every change, which a larger config should not pay for. */
const MOST_VHOSTS_COUNTED = 1000

function FindingCount() {
  const enabled = (useStatus().data?.vhosts ?? Infinity) <= MOST_VHOSTS_COUNTED
  const counts = useQuery({
    enabled,
    queryKey: ['finding-counts'],
    queryFn: async () => (await read(api.findings.$get({ query: { limit: '1' } }))).counts,
  }).data
  if (!enabled || !counts || counts.error + counts.warning === 0) return null
  return (
    <Badge tone={counts.error > 0 ? 'danger' : 'warning'} className="ml-auto">
      {(counts.error + counts.warning).toLocaleString('en')}
    </Badge>
  )
}

function Pages() {
  const pathname = usePathname()
  const may = useMay()
  const groups = navigation
    .map(({ title, pages }) => ({
      title,
      pages: pages.filter(({ href }) => may(roleForPage(href))),
    }))
    .filter(({ pages }) => pages.length > 0)
  const isCurrent = (href: string) => (href === '/' ? pathname === href : pathname.startsWith(href))
  return (
    <nav
      aria-label="Pages"
      className="mb-1 flex flex-1 flex-col gap-3 overflow-y-auto border-b py-3"
    >
      {groups.map(({ title, pages }) => (
        <div key={title} className="flex flex-col gap-px">
          <p className="px-2 pb-1 text-xs text-muted">{title}</p>
          {pages.map(({ href, label, icon: Icon }) => (
            <Link
              key={href}
              href={href}
              aria-current={isCurrent(href) ? 'page' : undefined}
              className="flex h-8 items-center gap-2.5 rounded-md px-2 md:h-7 font-medium text-muted -outline-offset-2 hover:bg-subtle hover:text-ink aria-[current]:bg-subtle aria-[current]:text-ink"
            >
              <Icon className="size-4" />
              {label}
              {href === '/findings/' && <FindingCount />}
            </Link>
          ))}
        </div>
      ))}
    </nav>
  )
}

/** On a narrow screen it is a bar at the top, which unfolds. */
export function Sidebar({ connected, onSearch }: { connected: boolean; onSearch: () => void }) {
  const [unfolded, setUnfolded] = useState(false)
  return (
    <header
      onClick={({ target }) =>
        target instanceof Element && target.closest('a') && setUnfolded(false)
      }
      className="sticky top-0 z-30 flex max-h-dvh shrink-0 flex-col border-b bg-surface px-3 md:h-dvh md:w-56 md:border-r md:border-b-0"
    >
      <div className="flex h-12 shrink-0 items-center justify-between md:h-14">
        <Link href="/" className="rounded-md px-1">
          <Logo />
        </Link>
        <IconButton
          icon={unfolded ? X : Menu}
          label="Menu"
          aria-expanded={unfolded}
          onClick={() => setUnfolded(!unfolded)}
          className="md:hidden"
        />
      </div>
      <div
        className={classNames('flex min-h-0 flex-1 flex-col pb-2', !unfolded && 'max-md:hidden')}
      >
        <button
          type="button"
          onClick={onSearch}
          className="flex h-8 shrink-0 items-center gap-2 rounded-md border bg-canvas px-2 text-muted hover:border-line-strong"
        >
          <Search className="size-3.5" />
          Search
          <kbd className="ml-auto font-sans text-[11px] max-md:hidden">
            {navigator.userAgent.includes('Mac') ? '⌘K' : 'Ctrl K'}
          </kbd>
        </button>
        <Pages />
        <LiveRevision connected={connected} />
        <AccountMenu />
      </div>
    </header>
  )
}
