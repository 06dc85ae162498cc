'use client'
import { useTypedParameter } from '../answer/use-typed-parameter.ts'
import { useVhost, useVhostSearch } from '../api/queries.ts'
import { href, siteHref } from '../shell/links.ts'
import { SearchInput } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { Choices } from './choices.tsx'
import { MigrationSteps } from './migration-steps.tsx'

const MOST_SITES = 20

function SiteChoice() {
  const search = useTypedParameter('search')
  return (
    <>
      <SearchInput
        label="Search sites"
        placeholder="Search sites"
        value={search.text}
        onChange={(event) => search.type(event.target.value)}
        className="w-full lg:w-96"
      />
      <Loaded query={useVhostSearch(search.value, MOST_SITES)}>
        {({ items }) => (
          <Choices
            title="Which site moves?"
            none={search.value ? 'No site matches.' : 'There are no sites yet.'}
            choices={items.map(({ id, label, addresses }) => ({
              href: href('/migrate/', { id }),
              label,
              detail: addresses.join(' '),
            }))}
          />
        )}
      </Loaded>
    </>
  )
}

export function MigratePage() {
  const [query] = useQueryString()
  const id = query.get('id')
  const site = useVhost(id)
  const { data } = site
  return (
    <Page
      title={data ? `Move ${data.label} to its own IP` : 'Move to its own IP'}
      description="The site answers on both addresses until DNS has caught up, so it is never down."
      back={
        data ? { href: siteHref(data.id), label: data.label } : { href: '/sites/', label: 'Sites' }
      }
    >
      {id ? (
        <Loaded query={site}>{(site) => <MigrationSteps key={site.id} site={site} />}</Loaded>
      ) : (
        <SiteChoice />
      )}
    </Page>
  )
}
