'use client'
import { Network } from 'lucide-react'
import Link from 'next/link'
import { useTrace } from '../answer/use-trace.ts'
import { useTypedParameter } from '../answer/use-typed-parameter.ts'
import { useOwnDraft } from '../draft/use-draft.ts'
import { FixableFindings } from '../findings/fixable-findings.tsx'
import { FindingList } from '../finding-list/finding-list.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Pager } from '../ui/pager.tsx'
import { exampleUrls } from './example-urls.ts'
import { Picture } from './picture.tsx'
import { ProbeBar } from './probe-bar.tsx'
import { UnreachableSites } from './unreachable-sites.tsx'
import { useMap, useMapFindings } from './use-map.ts'

const MOST_FINDINGS = 5

function FirstSteps() {
  const actions = (
    <>
      <ButtonLink href="/sites/new/">Add a site</ButtonLink>
      <ButtonLink href="/templates/">Start from a template</ButtonLink>
      <ButtonLink href="/config/import/">Import from Apache</ButtonLink>
    </>
  )
  return (
    <EmptyState icon={Network} title="Put your first site on the map" actions={actions}>
      Until then, every request falls to the main server. A site needs only a name and something to
      serve.
    </EmptyState>
  )
}

export function MapView({ draftId }: { draftId: string | undefined }) {
  const url = useTypedParameter('url')
  const trace = useTrace(url.value.trim() ? { url: url.value } : null, { draftId })
  const hop = trace.error ? undefined : trace.data?.hops[0]
  const { map, page } = useMap(hop?.preview.vhost?.id, draftId)
  const findings = useMapFindings(draftId)
  const ownDraft = useOwnDraft()
  const gravest = findings.slice(0, MOST_FINDINGS)
  return (
    <Loaded query={map}>
      {(map) => (
        <>
          {map.totalGroups + map.totalUnreachable === 0 && <FirstSteps />}
          <ProbeBar
            url={url}
            example={exampleUrls(map)[0]}
            hop={hop}
            error={trace.error}
            draftId={draftId}
          />
          <Picture map={map} hop={hop} findings={findings} draftId={draftId} />
          <Pager {...page} total={map.totalGroups} />
          {findings.length > 0 && (
            <section aria-label="Findings" className="mt-2 flex flex-col gap-2">
              <div className="flex items-baseline justify-between">
                <h2 className="text-base font-semibold">Findings</h2>
                {!draftId && (
                  <Link href="/findings/" className="link text-xs">
                    {ownDraft ? 'Fix them in your draft' : 'See all findings'}
                  </Link>
                )}
              </div>
              {draftId ? (
                <FindingList findings={findings} first={MOST_FINDINGS} actions={false} />
              ) : (
                <FixableFindings findings={gravest} />
              )}
            </section>
          )}
          <UnreachableSites map={map} />
        </>
      )}
    </Loaded>
  )
}
