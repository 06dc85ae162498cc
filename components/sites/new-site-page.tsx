'use client'
import { LayoutTemplate } from 'lucide-react'
import { useRouter } from 'next/navigation'
import { useState } from 'react'
import type { VhostFields } from '../../server/model/config.ts'
import { withVhostDefaults } from '../../server/model/defaults.ts'
import { newId } from '../../server/model/id.ts'
import { withoutPrefixRules } from '../../server/model/path-prefix.ts'
import { useFacets, useStatus, useVhost } from '../api/queries.ts'
import { Editor } from '../editor/editor.tsx'
import type { Subject } from '../editor/unsaved.ts'
import { siteHref } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { SiteBasics } from './site-basics.tsx'
import { fieldsOf, usualAddress } from './site-fields.ts'

export function NewSiteEditor({ start, storageKey }: { start: VhostFields; storageKey: string }) {
  const router = useRouter()
  const [subject] = useState((): Subject => ({ kind: 'new', id: newId(), stored: start }))
  return (
    <Editor
      subject={subject}
      storageKey={storageKey}
      onSaved={(applied) =>
        router.push(applied?.created[0] ? siteHref(applied.created[0]) : '/sites/')
      }
    >
      <SiteBasics />
    </Editor>
  )
}

function BlankSite() {
  const [facets, status] = [useFacets(), useStatus()]
  const [query] = useQueryString()
  const serverName = query.get('name')
  return (
    <Loaded query={facets}>
      {({ addresses }) => (
        <Loaded query={status}>
          {({ listeners }) => (
            <NewSiteEditor
              key={serverName}
              storageKey={serverName === null ? 'new' : `new ${serverName}`}
              start={withVhostDefaults({
                serverName,
                addresses: [query.get('address') ?? usualAddress(addresses, listeners)],
              })}
            />
          )}
        </Loaded>
      )}
    </Loaded>
  )
}

export function NewSitePage() {
  const [query] = useQueryString()
  const cloned = query.get('clone')
  const original = useVhost(cloned)
  return (
    <Page
      title="New site"
      description={original.data && `A copy of ${original.data.label}, without its names.`}
      back={{ href: '/sites/', label: 'Sites' }}
      actions={
        !cloned && (
          <ButtonLink icon={LayoutTemplate} href="/templates/">
            Start from a template
          </ButtonLink>
        )
      }
    >
      {cloned ? (
        <Loaded query={original}>
          {(site) => (
            <NewSiteEditor
              key={site.id}
              storageKey={`clone ${site.id}`}
              start={{
                ...fieldsOf(site),
                serverName: null,
                serverAliases: [],
                serverPath: null,
                directives: withoutPrefixRules(site.directives),
                addressNames: [],
              }}
            />
          )}
        </Loaded>
      ) : (
        <BlankSite />
      )}
    </Page>
  )
}
