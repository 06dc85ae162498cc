'use client'
import { CornerDownRight, Route } from 'lucide-react'
import { Fragment } from 'react'
import type { Trace } from '../../server/model/trace.ts'
import { DraftSwitch, useDraftId } from '../answer/draft-switch.tsx'
import { useTrace } from '../answer/use-trace.ts'
import { fieldError } from '../api/client.ts'
import { exampleUrls } from '../map/example-urls.ts'
import { useMap } from '../map/use-map.ts'
import { href } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { CopyButton } from '../ui/copy.tsx'
import { count } from '../ui/count.ts'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { HopCard } from './hop-card.tsx'
import { QuestionForm } from './question-form.tsx'
import { readQuestion, requestOf } from './question.ts'

const MOST_EXAMPLES = 3

function Examples({ draftId }: { draftId: string | undefined }) {
  const { data } = useMap(undefined, draftId).map
  const links = (data ? exampleUrls(data) : []).slice(0, MOST_EXAMPLES).map((url) => (
    <ButtonLink key={url} size="sm" href={href('/preview/', { url, draftId })}>
      <code className="max-w-64 truncate">{url}</code>
    </ButtonLink>
  ))
  return (
    <EmptyState icon={Route} title="Ask about any request" actions={links.length > 0 && links}>
      See which site answers it, why the others don’t, and every rule on the way. Nothing is sent,
      so the name needs no DNS record.
    </EmptyState>
  )
}

function Hops({ trace: { hops, end, message }, live }: { trace: Trace; live: boolean }) {
  const endless = end === 'loop' || end === 'too-many'
  const redirects = hops.length - 1
  return (
    <>
      {(endless || redirects > 0 || end === 'left') && (
        <Notice
          tone={endless ? 'danger' : 'neutral'}
          title={!endless && redirects > 0 ? `After ${count(redirects, 'redirect')}` : undefined}
        >
          {message}
        </Notice>
      )}
      {hops.map((hop, index) => (
        <Fragment key={index}>
          {index > 0 && (
            <p className="-my-1 flex items-center gap-2 pl-4 text-xs text-muted">
              <CornerDownRight className="size-3.5" /> The client follows the redirect
            </p>
          )}
          <HopCard hop={hop} label={`Request ${index + 1}`} live={live} />
        </Fragment>
      ))}
    </>
  )
}

export function PreviewPage() {
  const [query] = useQueryString()
  const draftId = useDraftId()
  const request = requestOf(readQuestion(query))
  const trace = useTrace(request, { follow: query.get('follow') !== '0', draftId })
  const link = `${location.origin}/preview/?${query.toString()}`
  const actions = (
    <>
      <DraftSwitch />
      {request && <CopyButton text={link} label="Copy link" />}
    </>
  )
  return (
    <Page
      title="Preview"
      description="What a request gets, and why, from the engine that serves it."
      actions={actions}
    >
      <QuestionForm traced={trace.data?.hops[0]?.request} error={trace.error} />
      {!request && <Examples draftId={draftId} />}
      {request && !fieldError(trace.error, 'url') && (
        <Loaded query={trace}>{(trace) => <Hops trace={trace} live={!draftId} />}</Loaded>
      )}
    </Page>
  )
}
