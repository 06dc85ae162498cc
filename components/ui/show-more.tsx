'use client'
import { useState, type ReactNode } from 'react'

interface ShowMoreProps<Item> {
  items: readonly Item[]
  /** How many to show at first. */
  first: number
  children: (shown: readonly Item[]) => ReactNode
}

/** Keeps a list that may be very long short until the reader asks for more. */
export function ShowMore<Item>({ items, first, children }: ShowMoreProps<Item>) {
  const [limit, setLimit] = useState(first)
  const hidden = items.length - limit
  return (
    <>
      {children(items.slice(0, limit))}
      {hidden > 0 && (
        <button
          type="button"
          onClick={() => setLimit(limit * 4)}
          className="w-full py-2 text-xs font-medium text-accent -outline-offset-2 hover:underline"
        >
          Show more ({hidden.toLocaleString('en')} left)
        </button>
      )}
    </>
  )
}
