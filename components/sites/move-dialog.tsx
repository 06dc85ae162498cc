'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { useState } from 'react'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { api, read } from '../api/client.ts'
import { useReview } from '../review/use-review.ts'
import { Button } from '../ui/button.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { SearchInput } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { moving } from './site-writes.ts'

const MOST_LISTED = 10

interface MoveDialogProps {
  site: VhostView
  address: string
  onClose: () => void
}

/** Finds any other site of the address, to stand before or after. */
export function MoveDialog({ site, address, onClose }: MoveDialogProps) {
  const review = useReview()
  const [typed, setTyped] = useState('')
  const query = { address, search: useDebounced(typed, 200), limit: String(MOST_LISTED) }
  const found = useQuery({
    queryKey: ['vhosts', query],
    queryFn: () => read(api.vhosts.$get({ query })),
    placeholderData: keepPreviousData,
  })
  function choose(other: VhostView, to: number) {
    onClose()
    review(moving([other], site, to))
  }
  return (
    <Dialog
      title={`Move ${site.label}`}
      description={`Choose its neighbour on ${address}.`}
      onClose={onClose}
    >
      <SearchInput
        label="Search for the neighbour"
        placeholder="Search sites"
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      <Loaded query={found}>
        {({ items, total }) => {
          const others = items.filter(({ id }) => id !== site.id)
          return (
            <>
              <ul className="flex flex-col gap-1.5 empty:hidden">
                {others.map((other) => (
                  <li key={other.id} className="flex items-center gap-2">
                    <code className="min-w-0 flex-1 truncate">{other.label}</code>
                    {['Before', 'After'].map((word, to) => (
                      <Button
                        key={word}
                        size="sm"
                        aria-label={`${word} ${other.label}`}
                        onClick={() => choose(other, to)}
                      >
                        {word}
                      </Button>
                    ))}
                  </li>
                ))}
              </ul>
              {others.length === 0 && <p className="text-muted">No other site matches.</p>}
              {total > items.length && (
                <p className="text-xs text-muted">
                  {total - items.length} more match. Type more of the name.
                </p>
              )}
            </>
          )
        }}
      </Loaded>
    </Dialog>
  )
}
