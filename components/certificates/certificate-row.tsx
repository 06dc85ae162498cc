'use client'
import Link from 'next/link'
import type { ReactNode } from 'react'
import type { Certificate } from '../../server/model/certificate.ts'
import { FileChangesFold } from '../history/file-changes.tsx'
import { sourceHref } from '../shell/links.ts'
import { Copyable } from '../ui/copy.tsx'
import { Time } from '../ui/time.tsx'
import { CertificateActions } from './certificate-actions.tsx'
import { CertificateTrouble, StateBadge, When } from './certificate-state.tsx'

const MOST_SITES = 5

function Fact({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div className="min-w-0">
      <dt className="text-muted">{label}</dt>
      <dd className="wrap-anywhere">{children}</dd>
    </div>
  )
}

function Sites({ sites, dashboard }: Pick<Certificate, 'sites' | 'dashboard'>) {
  if (sites.length === 0) return dashboard ? 'The dashboard' : 'None'
  return (
    <span className="flex flex-wrap gap-x-2">
      {sites.slice(0, MOST_SITES).map((site) => (
        <Link
          key={site?.id ?? ''}
          href={sourceHref({ vhostId: site?.id ?? null })}
          prefetch={false}
          className="py-0.5 font-mono text-accent hover:underline"
        >
          {site?.label ?? 'Main server'}
        </Link>
      ))}
      {sites.length > MOST_SITES && <span>and {sites.length - MOST_SITES} more</span>}
      {dashboard && <span>and the dashboard</span>}
    </span>
  )
}

function Renewal({ source, state, nextAttempt }: Certificate) {
  if (source === 'file') return 'By whatever writes its files'
  if (source === 'upload') return 'By a new upload'
  if (state === 'pending') return 'Now'
  return nextAttempt ? <When at={nextAttempt} /> : 'Once an authority is chosen'
}

export function CertificateRow({ certificate }: { certificate: Certificate }) {
  const { id, state, names, issuer, standIn, notAfter, lastAttempt } = certificate
  return (
    <li aria-label={id} className="flex flex-col gap-2.5 px-4 py-3">
      <div className="flex flex-wrap items-start gap-x-3 gap-y-2">
        <p className="flex min-w-0 flex-1 basis-64 flex-wrap items-center gap-x-3 gap-y-1 pt-1">
          <StateBadge state={state} />
          <span className="min-w-0 font-mono font-medium wrap-anywhere">
            {names.join(', ') || id}
          </span>
        </p>
        <CertificateActions certificate={certificate} />
      </div>
      <dl className="grid grid-cols-2 gap-x-4 gap-y-2 text-xs/5 lg:grid-cols-[3fr_2fr_2fr_2fr_3fr]">
        <Fact label="Issuer">{standIn ? 'Not issued yet' : (issuer ?? 'Unknown')}</Fact>
        <Fact label="Expires">{notAfter && !standIn ? <When at={notAfter} /> : '–'}</Fact>
        <Fact label="Last attempt">
          {lastAttempt ? (
            <>
              {lastAttempt.failure ? 'Failed' : 'Issued'} <Time at={lastAttempt.at} />
            </>
          ) : (
            '–'
          )}
        </Fact>
        <Fact label="Renewal">
          <Renewal {...certificate} />
        </Fact>
        <Fact label="Sites">
          <Sites {...certificate} />
        </Fact>
      </dl>
      <CertificateTrouble certificate={certificate} />
      <details className="text-xs/5">
        <summary className="w-fit cursor-pointer text-muted">Files</summary>
        <dl className="mt-1 flex flex-col gap-1">
          <Fact label="SSLCertificateFile">
            <Copyable text={certificate.certificateFile} />
          </Fact>
          <Fact label="SSLCertificateKeyFile">
            <Copyable text={certificate.keyFile} />
          </Fact>
          {certificate.fingerprint && (
            <Fact label="SHA-256 fingerprint">
              <Copyable text={certificate.fingerprint} />
            </Fact>
          )}
        </dl>
      </details>
      {certificate.source !== 'file' && <FileChangesFold kind="certificate" name={id} />}
    </li>
  )
}
