'use client'
import {
  ArrowDown,
  ArrowDownToLine,
  ArrowUp,
  ArrowUpDown,
  ArrowUpToLine,
  GripVertical,
} from 'lucide-react'
import Link from 'next/link'
import { useState } from 'react'
import type { Served } from '../../server/model/routing-map.ts'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { Only, useMay } from '../auth/only.tsx'
import { useReview } from '../review/use-review.ts'
import { href, siteHref } from '../shell/links.ts'
import { IconButton } from '../ui/button.tsx'
import { classNames } from '../ui/class-names.ts'
import { Menu, MenuItem, MenuSeparator } from '../ui/menu.tsx'
import { Checkbox, Switch } from '../ui/toggle.tsx'
import { MoveDialog } from './move-dialog.tsx'
import { RoleBadge } from './role-badge.tsx'
import { SiteActions } from './site-actions.tsx'
import { switching } from './site-writes.ts'
import { useMoves } from './use-moves.ts'
import type { useReorder } from './use-reorder.ts'

function servesText(serves: Served[]): string {
  const main = serves.find(({ path }) => path === '/') ?? serves[0]
  if (!main) return ''
  if (main.kind === 'forward-proxy') return 'Forward proxy'
  return main.kind === 'redirect' || main.kind === 'upstream' ? `→ ${main.target}` : main.target
}

interface SiteRowProps {
  site: VhostView
  address: string
  index: number
  last: boolean
  /** Whether the page lists every site of the address. */
  whole: boolean
  reorder: ReturnType<typeof useReorder>
  selected: boolean
  onSelect: (selected: boolean) => void
}

export function SiteRow({
  site,
  address,
  index,
  last,
  whole,
  reorder,
  selected,
  onSelect,
}: SiteRowProps) {
  const review = useReview()
  const mayEdit = useMay()('editor')
  const moveTo = useMoves(address)
  const [placing, setPlacing] = useState(false)
  const { id, label, enabled, tags } = site
  const role = site.roles.find((one) => one.address === address)?.role
  const aliases = site.serverAliases.filter((alias) => alias !== label).join(' ')
  const [isFirst, isLast] = [whole && index === 0, whole && last]
  const { className, ...dropProps } = reorder.rowProps(index)
  return (
    <li
      {...dropProps}
      className={classNames(
        'flex min-h-11 items-center gap-2 py-1.5 pr-2 pl-1.5 hover:bg-canvas',
        className,
      )}
    >
      <IconButton
        icon={GripVertical}
        label={`Reorder ${label}`}
        title="Drag, or press the arrow keys and then Enter"
        disabled={!mayEdit || (index === 0 && last)}
        className="-mr-1 cursor-grab! disabled:invisible"
        {...reorder.handleProps(site)}
      />
      {mayEdit && (
        <Checkbox aria-label={`Select ${label}`} checked={selected} onChange={onSelect} />
      )}
      <div className="ml-1 grid min-w-0 flex-1 items-center gap-x-4 lg:grid-cols-2">
        <div className="flex min-w-0 items-baseline gap-2">
          <Link
            href={siteHref(id)}
            prefetch={false}
            title={site.note || undefined}
            className={classNames(
              'max-w-full shrink-0 truncate font-mono font-medium hover:underline',
              !enabled && 'text-muted',
            )}
          >
            {label}
          </Link>
          <code className="truncate text-xs text-muted max-sm:hidden">{aliases}</code>
        </div>
        <div className="flex min-w-0 items-center gap-2">
          <code className="min-w-0 flex-1 truncate text-xs text-muted">
            {servesText(site.serves)}
          </code>
          {tags.slice(0, 3).map((tag) => (
            <Link
              key={tag}
              href={href('/sites/', { tag })}
              prefetch={false}
              className="max-w-24 truncate rounded border px-1.5 text-[11px] text-muted hover:text-ink max-sm:hidden"
            >
              {tag}
            </Link>
          ))}
        </div>
      </div>
      <span className="flex sm:w-24">{role && <RoleBadge role={role} />}</span>
      <span className="flex max-sm:hidden">
        <Switch
          aria-label={`${label} is enabled`}
          checked={enabled}
          disabled={!mayEdit}
          onCheckedChange={(on) => review(switching([site], on))}
        />
      </span>
      <Menu label={`Actions for ${label}`}>
        <Only needs="editor">
          <MenuItem icon={ArrowUpToLine} disabled={isFirst} onSelect={() => moveTo(site, 'first')}>
            Move to the top
          </MenuItem>
          <MenuItem
            icon={ArrowUp}
            disabled={isFirst}
            onSelect={() => (index > 0 ? reorder.move(site, index - 1) : moveTo(site, 'up'))}
          >
            Move up
          </MenuItem>
          <MenuItem
            icon={ArrowDown}
            disabled={isLast}
            onSelect={() => (last ? moveTo(site, 'down') : reorder.move(site, index + 1))}
          >
            Move down
          </MenuItem>
          <MenuItem icon={ArrowDownToLine} disabled={isLast} onSelect={() => moveTo(site, 'last')}>
            Move to the bottom
          </MenuItem>
          <MenuItem
            icon={ArrowUpDown}
            disabled={isFirst && isLast}
            onSelect={() => setPlacing(true)}
          >
            Move beside another site
          </MenuItem>
          <MenuSeparator />
        </Only>
        <SiteActions site={site} />
      </Menu>
      {placing && <MoveDialog {...{ site, address }} onClose={() => setPlacing(false)} />}
    </li>
  )
}
