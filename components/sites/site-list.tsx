'use client'
import { useState, type ReactNode } from 'react'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { useReview } from '../review/use-review.ts'
import type { Write } from '../review/write.ts'
import { Button } from '../ui/button.tsx'
import { SaveBar } from '../ui/save-bar.tsx'
import { groupByAddress } from './group-by-address.ts'
import { SiteGroup } from './site-group.tsx'
import { deleting, switching } from './site-writes.ts'

interface SiteListProps {
  sites: VhostView[]
  /** The one group to show, if the list is filtered by address. */
  address: string | null
  pager: ReactNode
}

/** A selection lasts from one page or search to the next. */
export function SiteList({ sites, address, pager }: SiteListProps) {
  const review = useReview()
  const [selected, setSelected] = useState<ReadonlyMap<string, VhostView>>(new Map())
  const chosen = [...selected.values()].map(
    (site) => sites.find(({ id }) => id === site.id) ?? site,
  )
  const clear = () => setSelected(new Map())
  const start = (write: Write) => review({ ...write, onApplied: clear, onDrafted: clear })

  function select(changed: VhostView[], on: boolean) {
    const next = new Map(selected)
    for (const site of changed) {
      if (on) next.set(site.id, site)
      else next.delete(site.id)
    }
    setSelected(next)
  }

  return (
    <>
      {groupByAddress(sites)
        .filter(([group]) => !address || group === address)
        .map(([group, members]) => (
          <SiteGroup
            key={group}
            address={group}
            sites={members}
            selected={selected}
            onSelect={select}
          />
        ))}
      {pager}
      {chosen.length > 0 && (
        <SaveBar status={`${chosen.length} selected`}>
          <Button size="sm" variant="ghost" onClick={clear}>
            Clear
          </Button>
          <Button size="sm" onClick={() => start(switching(chosen, true))}>
            Enable
          </Button>
          <Button size="sm" onClick={() => start(switching(chosen, false))}>
            Disable
          </Button>
          <Button size="sm" onClick={() => start(deleting(chosen))}>
            Delete
          </Button>
        </SaveBar>
      )}
    </>
  )
}
