'use client'
import { X } from 'lucide-react'
import { directiveAt } from '../../server/model/directive.ts'
import { EditChecks } from '../answer/edit-checks.tsx'
import { ConfigText } from '../config-text/config-text.tsx'
import { EditSummary } from '../draft/edit-summary.tsx'
import { gravestFirst } from '../finding-list/severity.tsx'
import { IconButton } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { CopyButton } from '../ui/copy.tsx'
import { Input } from '../ui/input.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { RemarkLine } from './anchor.tsx'
import { useEditor } from './editor-context.ts'
import { useSubjectText } from './subject-text.ts'
import { TrialAnswer, TrialSteps } from './trial-answer.tsx'
import { useTrialRequest } from './use-trial-request.ts'

function GeneratedText() {
  const { subject, fields } = useEditor()
  const { data: text, error } = useSubjectText(subject, useDebounced(fields, 100), 'whole')
  return (
    <Card title="Generated text" actions={text && <CopyButton size="sm" text={text} />} flush>
      {text ? (
        <ConfigText label="Apache text" text={text} className="max-h-[36dvh]" />
      ) : (
        <p className="p-4 text-muted">
          {error ? 'The text returns when the marked field is corrected.' : 'No directives yet.'}
        </p>
      )}
    </Card>
  )
}

function TryRequest() {
  const trial = useTrialRequest()
  return (
    <Card title="Preview" description="What a request gets once this is applied.">
      <div className="flex flex-col gap-3">
        <Input
          mono
          aria-label="Path or URL to preview"
          value={trial.typed}
          onChange={(event) => trial.setTyped(event.target.value)}
        />
        <TrialAnswer {...trial} />
        {trial.hop && (
          <details>
            <summary className="w-fit text-xs text-muted hover:text-ink">Why</summary>
            <div className="pt-2">
              <TrialSteps steps={trial.hop.preview.steps} />
            </div>
          </details>
        )}
      </div>
    </Card>
  )
}

function ExtraEdits() {
  const { extra, update } = useEditor()
  if (extra.length === 0) return null
  return (
    <Card title="Also in this change">
      {extra.map((edit, index) => (
        <div key={index} className="flex items-center justify-between gap-2">
          <p className="min-w-0 wrap-anywhere">
            <EditSummary edit={edit} />
          </p>
          <IconButton
            icon={X}
            label="Leave out"
            onClick={() => update(() => ({ extra: extra.toSpliced(index, 1) }))}
          />
        </div>
      ))}
    </Card>
  )
}

export function SidePanel({ besideForms }: { besideForms: boolean }) {
  const { remarks, fields, subject, edits, dirty } = useEditor()
  const listed = remarks.filter(({ place }) => {
    if (!besideForms || !place) return true
    return !place.field && directiveAt(fields.directives, place.path ?? [])?.children
  })
  return (
    <div className="flex min-w-0 flex-col gap-4 xl:sticky xl:top-4">
      {listed.length > 0 && (
        <Card title="Findings">
          <div className="flex flex-col gap-3">
            <ShowMore items={listed.sort(gravestFirst)} first={5}>
              {(shown) => shown.map((remark, index) => <RemarkLine key={index} remark={remark} />)}
            </ShowMore>
          </div>
        </Card>
      )}
      {dirty && <EditChecks edits={edits} vhostId={subject.id} />}
      <ExtraEdits />
      {besideForms && <GeneratedText />}
      <TryRequest />
    </div>
  )
}
