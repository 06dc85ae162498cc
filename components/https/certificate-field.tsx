'use client'
import { ChevronRight } from 'lucide-react'
import { CertificatePicker } from '../certificates/certificate-picker.tsx'
import { Field } from '../ui/field.tsx'
import { Input } from '../ui/input.tsx'
import type { HttpsFieldProps } from './use-https.ts'

export function CertificateField({
  https,
  names,
  onChange,
}: HttpsFieldProps & { names: string[] }) {
  return (
    <div className="flex flex-col gap-2">
      <CertificatePicker
        names={names}
        certificateFile={https.certificateFile || null}
        onChange={onChange}
      />
      <details className="group/files">
        <summary className="flex w-fit list-none items-center gap-1 text-xs text-muted hover:text-ink">
          <ChevronRight className="size-3.5 transition-transform group-open/files:rotate-90" />
          Files on this machine, as from certbot
        </summary>
        <div className="mt-2 grid gap-3 sm:grid-cols-2">
          <Field label="Certificate file" compact>
            <Input
              mono
              required
              placeholder="/etc/letsencrypt/live/…/fullchain.pem"
              value={https.certificateFile}
              onChange={({ target }) => onChange({ certificateFile: target.value })}
            />
          </Field>
          <Field label="Key file" compact>
            <Input
              mono
              placeholder="/etc/letsencrypt/live/…/privkey.pem"
              value={https.keyFile}
              onChange={({ target }) => onChange({ keyFile: target.value })}
            />
          </Field>
        </div>
      </details>
    </div>
  )
}
