'use client'
import { ChevronDown } from 'lucide-react'
import { useRouter } from 'next/navigation'
import { useMemo } from 'react'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { problemOf } from '../api/client.ts'
import { useVhost } from '../api/queries.ts'
import { useDrafts } from '../draft/use-draft.ts'
import { Editor } from '../editor/editor.tsx'
import type { Subject } from '../editor/unsaved.ts'
import { Button } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Menu } from '../ui/menu.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { UpstreamTrouble } from '../upstreams/upstream-trouble.tsx'
import { NewSiteEditor } from './new-site-page.tsx'
import { RoleBadge } from './role-badge.tsx'
import { SiteActions } from './site-actions.tsx'
import { SiteBasics } from './site-basics.tsx'
import { fieldsOf } from './site-fields.ts'

function SiteEditor({ site }: { site: VhostView }) {
  const drafts = useDrafts()
  const subject = useMemo(
    (): Subject => ({ kind: 'site', id: site.id, revision: site.revision, stored: fieldsOf(site) }),
    [site],
  )
  return (
    <Loaded query={drafts}>
      {() => (
        <Editor subject={subject} storageKey={site.id}>
          <SiteBasics />
        </Editor>
      )}
    </Loaded>
  )
}

/** The same storage key hands the unsaved edit over to the editor of a new site. */
function DeletedSite({ site }: { site: VhostView }) {
  return (
    <>
      <Notice tone="warning" title="This site has been deleted">
        What you see is kept. Applying it adds the site again.
      </Notice>
      <NewSiteEditor start={fieldsOf(site)} storageKey={site.id} />
    </>
  )
}

export function EditSitePage() {
  const router = useRouter()
  const [query] = useQueryString()
  const id = query.get('id')
  const site = useVhost(id)
  const deleted = problemOf(site.error)?.code === 'not-found'
  const live = deleted ? undefined : site.data
  const roles = new Set(live?.roles.map(({ role }) => role))
  return (
    <Page
      title={site.data?.label ?? 'Site'}
      back={{ href: '/sites/', label: 'Sites' }}
      status={[...roles].map((role) => (
        <RoleBadge key={role} role={role} />
      ))}
      actions={
        live && (
          <Menu trigger={<Button icon={ChevronDown}>Actions</Button>}>
            <SiteActions site={live} onDeleted={() => router.push('/sites/')} />
          </Menu>
        )
      }
    >
      {live && <UpstreamTrouble site={live} />}
      {id ? (
        <Loaded query={site}>
          {(site) =>
            deleted ? <DeletedSite site={site} /> : <SiteEditor key={site.id} site={site} />
          }
        </Loaded>
      ) : (
        <Notice tone="danger">This link names no site. Choose one from the list.</Notice>
      )}
    </Page>
  )
}
