'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { CircleCheck, SearchX } from 'lucide-react'
import { findingCodes, findingSchema, type Finding } from '../../server/model/finding.ts'
import { api, read } from '../api/client.ts'
import { useVhost } from '../api/queries.ts'
import { useDrafts, useOwnDraft } from '../draft/use-draft.ts'
import { UntriedNotice } from '../finding-list/untried-notice.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Select } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Pager, usePage } from '../ui/pager.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { ConfigNotice } from './config-notice.tsx'
import { FixableFindings } from './fixable-findings.tsx'

const PAGE_SIZE = 50

interface FiltersProps extends Partial<Pick<Finding, 'severity' | 'code'>> {
  counts: Record<Finding['severity'], number>
}

function Filters({ severity, code, counts: { error, warning, info } }: FiltersProps) {
  const [, setQuery] = useQueryString()
  const option = (value: string, word: string, amount: number) => ({
    value,
    label: `${word} ${amount.toLocaleString('en')}`,
  })
  return (
    <div className="flex flex-wrap items-center justify-between gap-2">
      <Segmented
        label="Severity"
        value={severity ?? 'all'}
        options={[
          option('all', 'All', error + warning + info),
          option('error', 'Errors', error),
          option('warning', 'Warnings', warning),
          option('info', 'Info', info),
        ]}
        onChange={(next) => setQuery({ severity: next === 'all' ? null : next, page: null })}
      />
      <Select
        aria-label="Code"
        value={code ?? ''}
        onChange={(event) => setQuery({ code: event.target.value, page: null })}
      >
        <option value="">Every code</option>
        {findingCodes.toSorted().map((one) => (
          <option key={one}>{one}</option>
        ))}
      </Select>
    </div>
  )
}

function NoFindings({ whole }: { whole: boolean }) {
  const preview = <ButtonLink href="/preview/">Preview a request</ButtonLink>
  return (
    <EmptyState icon={CircleCheck} title="Nothing to fix" actions={preview}>
      {whole
        ? 'No name is shadowed, no redirect loops, and no rule hides another.'
        : 'No mistake was found in what was tried.'}{' '}
      Every change is checked again before you apply it.
    </EmptyState>
  )
}

function NoMatch() {
  const all = <ButtonLink href="/findings/">Show all findings</ButtonLink>
  return (
    <EmptyState icon={SearchX} title="No finding matches" actions={all}>
      Try another severity or code.
    </EmptyState>
  )
}

export function FindingsPage() {
  const [params] = useQueryString()
  const page = usePage(PAGE_SIZE)
  const vhostId = params.get('vhost')
  const site = useVhost(vhostId).data
  const drafts = useDrafts()
  const own = useOwnDraft()
  // A draft in conflict hides the other change, and a fix made on top of it would undo that for good.
  const draft = params.get('config') === 'live' || own?.conflicts.length ? undefined : own
  const filters = {
    severity: findingSchema.shape.severity.safeParse(params.get('severity')).data,
    code: findingSchema.shape.code.safeParse(params.get('code')).data,
  }
  const query = {
    ...filters,
    draftId: draft?.id,
    vhostId: vhostId ?? undefined,
    offset: String(page.offset),
    limit: String(PAGE_SIZE),
  }
  const found = useQuery({
    queryKey: ['findings', query, draft?.edits],
    queryFn: () => read(api.findings.$get({ query })),
    enabled: !drafts.isPending,
    placeholderData: keepPreviousData,
  })
  return (
    <Page
      title={site ? `Findings on ${site.label}` : 'Findings'}
      description="Mistakes that Apache would accept in silence. A fix to the config goes into your draft."
      back={vhostId ? { href: '/findings/', label: 'All findings' } : undefined}
    >
      {own && <ConfigNotice draft={own} live={!draft} />}
      <UntriedNotice untried={found.data?.untried ?? []} />
      <Loaded query={found}>
        {({ findings, total, counts, untried }) =>
          counts.error + counts.warning + counts.info === 0 ? (
            <NoFindings whole={untried.length === 0} />
          ) : (
            <>
              <Filters {...filters} counts={counts} />
              {findings.length > 0 ? (
                <FixableFindings
                  findings={findings}
                  draft={draft}
                  outdated={found.isPlaceholderData}
                />
              ) : (
                <NoMatch />
              )}
              <Pager {...page} total={total} />
            </>
          )
        }
      </Loaded>
    </Page>
  )
}
