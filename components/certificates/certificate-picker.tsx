'use client'
import { Plus } from 'lucide-react'
import { useState } from 'react'
import { covers, uncoveredNames } from '../../server/model/certificate-names.ts'
import type { Certificate } from '../../server/model/certificate.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Select } from '../ui/input.tsx'
import { CertificateTrouble, StateBadge, When } from './certificate-state.tsx'
import { NewCertificateDialog } from './new-certificate-dialog.tsx'
import { useCertificates } from './use-certificates.ts'

interface CertificatePickerProps {
  /** The site's names, as `namesOfSite` gives them. */
  names: string[]
  /** What `SSLCertificateFile` says now. */
  certificateFile: string | null
  onChange: (files: Pick<Certificate, 'certificateFile' | 'keyFile'>) => void
  error?: string | null
}

const SOURCE_WORDS = { acme: 'automatic', local: 'local', upload: 'uploaded', file: 'file' }

function options(label: string, certificates: Certificate[]) {
  if (certificates.length === 0) return null
  return (
    <optgroup label={label}>
      {certificates.map(({ id, source, certificateFile }) => (
        <option key={id} value={certificateFile}>
          {id} ({SOURCE_WORDS[source]})
        </option>
      ))}
    </optgroup>
  )
}

function coverage({ names: own, follow }: Certificate, names: string[]): string | null {
  const missing = names.filter((name) => !covers(own, name)).join(', ')
  if (!missing) return null
  return `It doesn't cover ${missing}${follow ? ' yet. It takes on new names when the site is saved' : ''}.`
}

/** Chooses a certificate for a site, or plans one that is made when the edit is applied. */
export function CertificatePicker({
  names,
  certificateFile,
  onChange,
  error,
}: CertificatePickerProps) {
  const all = (useCertificates({ planned: true }).data ?? []).filter(
    (one) => one.state !== 'planned' || one.certificateFile === certificateFile,
  )
  const [adding, setAdding] = useState(false)
  const chosen = all.find((one) => one.certificateFile === certificateFile)
  const fits = (one: Certificate) => names.every((name) => covers(one.names, name))
  const choose = (one: Certificate) =>
    onChange({ certificateFile: one.certificateFile, keyFile: one.keyFile })
  return (
    <div className="flex flex-col gap-2">
      <Field
        label="Certificate"
        directive="SSLCertificateFile"
        hint={chosen && !chosen.trouble && coverage(chosen, names)}
        error={error}
      >
        <div className="flex flex-wrap gap-2">
          <Select
            className="flex-1 basis-48"
            value={certificateFile ?? ''}
            onChange={({ target }) => {
              const picked = all.find((one) => one.certificateFile === target.value)
              if (picked) choose(picked)
            }}
          >
            {!chosen && (
              <option value={certificateFile ?? ''}>{certificateFile || 'None yet'}</option>
            )}
            {options('For this site', all.filter(fits))}
            {options(
              'For other names',
              all.filter((one) => !fits(one)),
            )}
          </Select>
          <Button icon={Plus} onClick={() => setAdding(true)}>
            New certificate
          </Button>
        </div>
      </Field>
      {chosen && (
        <>
          <p className="flex flex-wrap items-center gap-2 text-xs text-muted">
            <StateBadge
              state={
                chosen.state === 'valid' &&
                !chosen.follow &&
                uncoveredNames(chosen.names, names).length > 0
                  ? 'mismatched'
                  : chosen.state
              }
            />
            {chosen.notAfter && !chosen.standIn && chosen.state !== 'planned' && (
              <span>
                From {chosen.issuer}, until <When at={chosen.notAfter} />
              </span>
            )}
          </p>
          <CertificateTrouble certificate={chosen} />
        </>
      )}
      {adding && (
        <NewCertificateDialog names={names} onAdded={choose} onClose={() => setAdding(false)} />
      )}
    </div>
  )
}
