'use client'
import { useQuery } from '@tanstack/react-query'
import { Plus } from 'lucide-react'
import type { UnknownHost } from '../../server/model/traffic.ts'
import { api, read } from '../api/client.ts'
import { href } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { Loaded } from '../ui/loaded.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { Time } from '../ui/time.tsx'

const REFRESH_MS = 5000

function HostRow({ name, address, primary, requests, lastSeen }: UnknownHost) {
  return (
    <li className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-2.5">
      <div className="min-w-0 flex-1 basis-56 wrap-anywhere">
        <code className="font-medium">{name}</code>
        <p className="text-xs text-muted">
          {count(requests, 'request')} on <code>{address}</code>, answered by{' '}
          {primary?.label ?? 'the main server'}. Last <Time at={lastSeen} />.
        </p>
      </div>
      <ButtonLink
        size="sm"
        icon={Plus}
        prefetch={false}
        href={href('/sites/new/', { name, address })}
      >
        Create this site
      </ButtonLink>
    </li>
  )
}

export function UnknownHosts() {
  const query = useQuery({
    queryKey: ['unknown-hosts'],
    queryFn: () => read(api.traffic['unknown-hosts'].$get()),
    refetchInterval: REFRESH_MS,
  })
  return (
    <Loaded query={query}>
      {({ items }) => (
        <Card
          flush
          title="Unknown host names"
          description="Names that visitors asked for and no site has. Anyone can send any name."
        >
          {items.length === 0 && <p className="px-4 py-3 text-muted">None has been asked for.</p>}
          <ShowMore items={items} first={8}>
            {(shown) => (
              <ul className="divide-y">
                {shown.map((host) => (
                  <HostRow key={`${host.name} ${host.ip} ${host.port}`} {...host} />
                ))}
              </ul>
            )}
          </ShowMore>
        </Card>
      )}
    </Loaded>
  )
}
