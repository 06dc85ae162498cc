import { useState, type ComponentProps } from 'react'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { useReview } from '../review/use-review.ts'
import { moving } from './site-writes.ts'

/** Reordering by drag or by arrow keys. Either only proposes a place, which is then reviewed. */
export function useReorder(sites: VhostView[]) {
  const review = useReview()
  const [held, setHeld] = useState<{ site: VhostView; to: number } | null>(null)
  const indexOf = (site: VhostView) => sites.findIndex(({ id }) => id === site.id)

  function move(site: VhostView, to: number) {
    setHeld(null)
    if (to !== indexOf(site)) review(moving(sites, site, to))
  }

  function handleProps(site: VhostView): ComponentProps<'button'> {
    const at = held?.to ?? indexOf(site)
    return {
      draggable: true,
      onDragStart: ({ dataTransfer, currentTarget }) => {
        dataTransfer.effectAllowed = 'move'
        dataTransfer.setData('text/plain', site.label)
        dataTransfer.setDragImage(currentTarget.closest('li') ?? currentTarget, 16, 16)
        setHeld({ site, to: at })
      },
      onDragEnd: () => setHeld(null),
      onBlur: () => setHeld(null),
      onClick: () => move(site, at),
      onKeyDown: (event) => {
        if (event.key === 'Escape') setHeld(null)
        const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: sites.length - 1 }[event.key]
        if (to === undefined) return
        event.preventDefault()
        if (sites[to]) setHeld({ site, to })
      },
    }
  }

  function rowProps(to: number): ComponentProps<'li'> {
    if (!held) return {}
    const from = indexOf(held.site)
    const line =
      to < from
        ? 'shadow-[inset_0_2px_var(--color-accent)]'
        : 'shadow-[inset_0_-2px_var(--color-accent)]'
    return {
      className: to === from ? 'bg-accent-soft' : to === held.to ? line : undefined,
      onDragEnter: () => setHeld({ ...held, to }),
      onDragOver: (event) => event.preventDefault(),
      onDrop: (event) => {
        event.preventDefault()
        move(held.site, to)
      },
    }
  }

  const announcement = held && `Place ${held.to + 1} of ${sites.length}. Enter reviews the move.`
  return { move, handleProps, rowProps, announcement }
}
