'use client'
import { useState } from 'react'
import type { Certificate } from '../../server/model/certificate.ts'
import { Badge, type Tone } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'
import { AuthorityDialog } from './authority-form.tsx'

const STATES: Record<Certificate['state'], [word: string, tone: Tone]> = {
  valid: ['Valid', 'success'],
  expiring: ['Ends soon', 'warning'],
  expired: ['Expired', 'danger'],
  broken: ['Broken', 'danger'],
  'needs-authority': ['Waiting', 'warning'],
  pending: ['Ordering', 'accent'],
  failed: ['Failed', 'danger'],
  mismatched: ['Missing names', 'danger'],
  planned: ['Made when you apply', 'neutral'],
}

export function StateBadge({ state }: Pick<Certificate, 'state'>) {
  const [word, tone] = STATES[state]
  return (
    <Badge dot tone={tone}>
      {word}
    </Badge>
  )
}

/** A date, with the time of day when it is near. */
export function When({ at }: { at: string }) {
  const [now] = useState(Date.now)
  const date = new Date(at)
  const timeStyle = Math.abs(date.getTime() - now) < 2 * 86_400_000 ? 'short' : undefined
  return (
    <time dateTime={at} title={date.toLocaleString()}>
      {date.toLocaleString('en', { dateStyle: 'medium', timeStyle })}
    </time>
  )
}

/** What keeps a certificate from being in order, and the next step. */
export function CertificateTrouble({ certificate }: { certificate: Certificate }) {
  const { state, trouble, uncovered, standIn, lastAttempt, nextAttempt } = certificate
  const [choosing, setChoosing] = useState(false)
  const failure = lastAttempt?.failure
  const choose = (
    <Button needs="admin" size="sm" onClick={() => setChoosing(true)}>
      Choose an authority
    </Button>
  )
  const meanwhile = standIn
    ? 'Until it is issued, browsers warn about a stand-in.'
    : 'The old certificate is still served.'
  return (
    <>
      {trouble && <Notice tone="danger">{trouble}</Notice>}
      {(state === 'mismatched' || state === 'expiring') && uncovered.length > 0 && (
        <Notice tone="danger">
          It doesn&apos;t cover {uncovered.slice(0, 5).join(', ')}
          {uncovered.length > 5 && ` and ${uncovered.length - 5} more`}, so browsers refuse it
          there.
        </Notice>
      )}
      {state === 'needs-authority' && (
        <Notice tone="warning" actions={choose}>
          Nothing is ordered until you choose an authority. {meanwhile}
        </Notice>
      )}
      {failure && state !== 'needs-authority' && state !== 'pending' && (
        <Notice
          tone="danger"
          title={failure.message}
          actions={failure.cause === 'account' && choose}
        >
          <p>{failure.nextStep}</p>
          <p className="mt-1 text-xs">
            {meanwhile}{' '}
            {nextAttempt && (
              <>
                Next attempt: <When at={nextAttempt} />.
              </>
            )}
          </p>
          {failure.detail && (
            <details className="mt-1 text-xs">
              <summary className="w-fit cursor-pointer py-0.5">Detail</summary>
              <code>{failure.detail}</code>
            </details>
          )}
        </Notice>
      )}
      {choosing && <AuthorityDialog onClose={() => setChoosing(false)} />}
    </>
  )
}
