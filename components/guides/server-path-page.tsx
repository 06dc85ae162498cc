'use client'
import { useFacets } from '../api/queries.ts'
import { href } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { count } from '../ui/count.ts'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { Choices } from './choices.tsx'
import { ServerPathForm } from './server-path-form.tsx'

function GroupChoice() {
  return (
    <Loaded query={useFacets()}>
      {({ addresses }) => (
        <Choices
          title="Which address?"
          none="No address has two sites yet. A site that is alone on its address needs no prefix."
          choices={addresses
            .filter((group) => group.count > 1)
            .map(({ address, count: sites }) => ({
              href: href('/server-path/', { address }),
              label: address,
              detail: count(sites, 'site'),
            }))}
        />
      )}
    </Loaded>
  )
}

export function ServerPathPage() {
  const [query] = useQueryString()
  const address = query.get('address')
  return (
    <Page
      title="ServerPath helper"
      status={address && <Badge>{address}</Badge>}
      description="An HTTP/1.0 client may send no Host, and so reach only the primary. Give it a path to each site."
      back={{ href: '/sites/', label: 'Sites' }}
    >
      {address ? <ServerPathForm key={address} address={address} /> : <GroupChoice />}
    </Page>
  )
}
