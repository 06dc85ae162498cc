'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { Globe, Plus, SearchX, Upload } from 'lucide-react'
import { api, read } from '../api/client.ts'
import { ButtonLink } from '../ui/button.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { SiteFilters } from './site-filters.tsx'
import { SiteList } from './site-list.tsx'

const PAGE_SIZE = 50

function NoSites() {
  const actions = (
    <>
      <ButtonLink href="/sites/new/">Add a site</ButtonLink>
      <ButtonLink href="/templates/">Start from a template</ButtonLink>
      <ButtonLink href="/config/import/">Import from Apache</ButtonLink>
    </>
  )
  return (
    <EmptyState icon={Globe} title="No sites yet" actions={actions}>
      A site needs only a name and something to serve. It goes live with no restart.
    </EmptyState>
  )
}

export function SitesPage() {
  const [params] = useQueryString()
  const page = usePage(PAGE_SIZE)
  const filters = Object.fromEntries(
    [...params].filter(([name]) => ['search', 'tag', 'address', 'enabled'].includes(name)),
  )
  const query = { ...filters, offset: String(page.offset), limit: String(PAGE_SIZE) }
  const sites = useQuery({
    queryKey: ['vhosts', query],
    queryFn: ({ signal }) => read(api.vhosts.$get({ query }, { init: { signal } })),
    placeholderData: keepPreviousData,
  })
  const none =
    sites.data?.total === 0 && !sites.isPlaceholderData && Object.keys(filters).length === 0
  const actions = (
    <>
      <ButtonLink icon={Upload} href="/config/import/">
        Import
      </ButtonLink>
      <ButtonLink variant="primary" icon={Plus} href="/sites/new/">
        New site
      </ButtonLink>
    </>
  )
  return (
    <Page
      title="Sites"
      description="On each address, the first site whose name matches answers."
      actions={actions}
    >
      {none ? <NoSites /> : <SiteFilters />}
      <Loaded query={sites}>
        {({ items, total }) => (
          <>
            {items.length === 0 && !none && (
              <EmptyState
                icon={SearchX}
                title="No site matches"
                actions={<ButtonLink href="/sites/">Show all sites</ButtonLink>}
              >
                Try fewer words, or another filter.
              </EmptyState>
            )}
            <SiteList
              sites={items}
              address={params.get('address')}
              pager={<Pager {...page} total={total} />}
            />
          </>
        )}
      </Loaded>
    </Page>
  )
}
