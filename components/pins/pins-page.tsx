'use client'
import { Pin, Plus } from 'lucide-react'
import type { PinResult } from '../../server/model/pin.ts'
import { DraftSwitch, useDraftId } from '../answer/draft-switch.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { EmptyState } from '../ui/empty-state.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { PinRow } from './pin-row.tsx'
import { usePins } from './use-pins.ts'

function NoPins() {
  const preview = <ButtonLink href="/preview/">Preview a request</ButtonLink>
  return (
    <EmptyState icon={Pin} title="No pins yet" actions={preview}>
      Preview a request that matters, such as your checkout page, and choose “Keep this answer”.
    </EmptyState>
  )
}

function PinList({ results, draftId }: { results: PinResult[]; draftId: string | undefined }) {
  const broken = results.filter(({ holds }) => !holds).length
  const brokenFirst = results.toSorted((a, b) => Number(a.holds) - Number(b.holds))
  return (
    <>
      <Card flush title={`${count(results.length, 'pin')}, ${broken > 0 ? broken : 'none'} broken`}>
        <ShowMore items={brokenFirst} first={50}>
          {(shown) => (
            <ul aria-label="Pins" className="divide-y">
              {shown.map((result) => (
                <PinRow key={result.pin.id} result={result} draftId={draftId} />
              ))}
            </ul>
          )}
        </ShowMore>
      </Card>
      <p className="text-xs text-muted">
        <code className="text-ink">hostyard test</code> runs the same pins, with an exit code for
        CI.
      </p>
    </>
  )
}

export function PinsPage() {
  const draftId = useDraftId()
  const actions = (
    <>
      <DraftSwitch />
      <ButtonLink variant="primary" icon={Plus} href="/preview/">
        Pin an answer
      </ButtonLink>
    </>
  )
  return (
    <Page
      title="Pins"
      description="Answers that must stay as they are. A change that would alter one is stopped."
      actions={actions}
    >
      <Loaded query={usePins(draftId)}>
        {(results) =>
          results.length > 0 ? <PinList results={results} draftId={draftId} /> : <NoPins />
        }
      </Loaded>
    </Page>
  )
}
