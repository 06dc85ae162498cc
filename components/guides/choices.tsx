import { ChevronRight } from 'lucide-react'
import Link from 'next/link'
import { Card } from '../ui/card.tsx'
import { ShowMore } from '../ui/show-more.tsx'

interface ChoicesProps {
  title: string
  choices: { href: string; label: string; detail: string }[]
  /** Shown when there is nothing to choose. */
  none: string
}

/** What a guide asks first, when its URL doesn't say what to work on. */
export function Choices({ title, choices, none }: ChoicesProps) {
  return (
    <Card flush title={title}>
      {choices.length === 0 && <p className="px-4 py-3 text-muted">{none}</p>}
      <ShowMore items={choices} first={20}>
        {(shown) => (
          <ul className="divide-y">
            {shown.map(({ href, label, detail }) => (
              <li key={href}>
                <Link
                  href={href}
                  prefetch={false}
                  className="flex items-center gap-3 px-4 py-2.5 -outline-offset-2 hover:bg-canvas"
                >
                  <code className="min-w-0 flex-1 truncate font-medium">{label}</code>{' '}
                  <span className="max-w-1/2 truncate text-xs text-muted">{detail}</span>
                  <ChevronRight className="size-3.5 shrink-0 text-muted" />
                </Link>
              </li>
            ))}
          </ul>
        )}
      </ShowMore>
    </Card>
  )
}
