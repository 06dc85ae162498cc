'use client'
import { ChartColumn, CopyPlus, History, MoveRight, Power, ScrollText, Trash2 } from 'lucide-react'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { Only } from '../auth/only.tsx'
import { useReview } from '../review/use-review.ts'
import { href } from '../shell/links.ts'
import { MenuItem, MenuSeparator } from '../ui/menu.tsx'
import { deleting, switching } from './site-writes.ts'

/** The items of a site's menu. */
export function SiteActions({ site, onDeleted }: { site: VhostView; onDeleted?: () => void }) {
  const review = useReview()
  const { id, enabled } = site
  return (
    <>
      <MenuItem icon={CopyPlus} href={href('/sites/new/', { clone: id })}>
        Clone
      </MenuItem>
      <MenuItem icon={ScrollText} href={href('/logs/', { vhost: id })}>
        Live log
      </MenuItem>
      <MenuItem icon={ChartColumn} href={href('/traffic/', { vhost: id })}>
        Traffic
      </MenuItem>
      <MenuItem icon={History} href={href('/history/', { vhost: id })}>
        History
      </MenuItem>
      <MenuItem icon={MoveRight} href={href('/migrate/', { id })}>
        Move to its own IP
      </MenuItem>
      <Only needs="editor">
        <MenuSeparator />
        <MenuItem icon={Power} onSelect={() => review(switching([site], !enabled))}>
          {enabled ? 'Disable' : 'Enable'}
        </MenuItem>
        <MenuItem
          icon={Trash2}
          danger
          onSelect={() => review({ ...deleting([site]), onApplied: onDeleted })}
        >
          Delete
        </MenuItem>
      </Only>
    </>
  )
}
