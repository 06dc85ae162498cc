'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { History } from 'lucide-react'
import { api, read } from '../api/client.ts'
import { useVhost } from '../api/queries.ts'
import { siteHref } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { FileChangesCard } from './file-changes.tsx'
import { RevisionDetail } from './revision-detail.tsx'
import { RevisionList } from './revision-list.tsx'

const PAGE_SIZE = 50

function NoRevisions() {
  const sites = <ButtonLink href="/sites/">Go to the sites</ButtonLink>
  return (
    <EmptyState icon={History} title="No revisions here" actions={sites}>
      Each change that you apply is kept, with its author and its diff.
    </EmptyState>
  )
}

export function HistoryPage() {
  const [params] = useQueryString()
  const page = usePage(PAGE_SIZE)
  const vhostId = params.get('vhost') ?? undefined
  const site = useVhost(vhostId ?? null)
  const label = site.error ? 'a deleted site' : site.data?.label
  const query = { vhostId, offset: String(page.offset), limit: String(PAGE_SIZE) }
  const revisions = useQuery({
    queryKey: ['revisions', query],
    queryFn: () => read(api.revisions.$get({ query })),
    placeholderData: keepPreviousData,
  })
  return (
    <Page
      title={label ? `History of ${label}` : 'History'}
      description="Every change is a revision. Undo one alone, or roll back all that came after one."
      back={vhostId ? { href: '/history/', label: 'All history' } : undefined}
      actions={
        site.isSuccess && <ButtonLink href={siteHref(site.data.id)}>Open the site</ButtonLink>
      }
    >
      <Loaded query={revisions}>
        {({ items, total }) => {
          const id = Number(params.get('revision')) || items[0]?.id
          if (!id) return <NoRevisions />
          return (
            <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[21rem_minmax(0,1fr)]">
              <div className="flex flex-col gap-3 lg:sticky lg:top-4">
                <RevisionList revisions={items} chosen={id} />
                <Pager {...page} total={total} />
              </div>
              <RevisionDetail
                id={id}
                newest={page.offset === 0 && id === items[0]?.id}
                others={items.filter((other) => other.id !== id)}
                vhostId={vhostId}
              />
            </div>
          )
        }}
      </Loaded>
      {!vhostId && <FileChangesCard />}
    </Page>
  )
}
