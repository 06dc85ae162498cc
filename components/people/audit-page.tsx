'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { SearchX } from 'lucide-react'
import { useState } from 'react'
import { actionInWords } from '../../server/model/audit-action.ts'
import type { AuditEntry } from '../../server/model/people.ts'
import { api, read } from '../api/client.ts'
import { Badge } from '../ui/badge.tsx'
import { Card } from '../ui/card.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { SearchInput } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { Time } from '../ui/time.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { useQueryString } from '../ui/use-query-string.ts'
import { Author } from './author.tsx'

function Entry({ at, actor, via, token, ip, action, target, detail, refused }: AuditEntry) {
  return (
    <li className="grid gap-x-4 px-4 py-2 wrap-anywhere md:grid-cols-[12rem_minmax(0,1fr)_auto]">
      <div>
        <p className="font-medium">
          <Author author={actor} token={token} />{' '}
          {via === 'token' && !token && <Badge>Token</Badge>}
        </p>
        <code className="text-xs text-muted">{ip}</code>
      </div>
      <div>
        <p className="first-letter:uppercase">
          {actionInWords(action)} {refused && <Badge tone="danger">Refused</Badge>}{' '}
          <code className="ml-1 text-xs text-muted">{target}</code>
        </p>
        <p className="text-xs/5 text-muted">{detail}</p>
      </div>
      <span className="text-xs/5 text-muted">
        <Time at={at} />
      </span>
    </li>
  )
}

export function AuditPage() {
  const [url, setUrl] = useQueryString()
  const [typed, setTyped] = useState(url.get('search') ?? '')
  const page = usePage(50)
  const query = { search: useDebounced(typed), offset: `${page.offset}`, limit: `${page.size}` }
  const entries = useQuery({
    queryKey: ['audit', query],
    queryFn: () => read(api.audit.$get({ query })),
    placeholderData: keepPreviousData,
  })
  return (
    <Page title="Audit log" description="Every change, every sign-in, and what was refused.">
      <SearchInput
        label="Search the audit log"
        placeholder="A name, an address or a site"
        maxLength={200}
        value={typed}
        onChange={({ target }) => {
          setTyped(target.value)
          setUrl({ search: target.value, page: null })
        }}
        className="max-w-sm"
      />
      <Loaded query={entries}>
        {({ items, total }) => (
          <>
            {items.length === 0 ? (
              <EmptyState icon={SearchX} title="Nothing matches">
                Try a shorter search.
              </EmptyState>
            ) : (
              <Card flush>
                <ol className="divide-y">
                  {items.map((entry) => (
                    <Entry key={entry.id} {...entry} />
                  ))}
                </ol>
              </Card>
            )}
            <Pager {...page} total={total} />
          </>
        )}
      </Loaded>
    </Page>
  )
}
