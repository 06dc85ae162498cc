'use client'
import { useMutation } from '@tanstack/react-query'
import type { Certificate, Upload } from '../../server/model/certificate.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Notice } from '../ui/notice.tsx'
import { BrokenSites, breaksSites } from './broken-sites.tsx'
import { formErrors } from './form-errors.ts'
import { PemField } from './pem-field.tsx'

const FIELDS = ['certificate', 'key', 'chain', 'passphrase'] as const

interface UploadFormProps {
  send: (upload: Upload, force: boolean) => Promise<Certificate>
  onDone: (certificate: Certificate) => void
}

export function UploadForm({ send, onDone }: UploadFormProps) {
  const upload = useMutation({
    meta: { changes: ['certificates'], showsOwnError: true },
    mutationFn: ({ force = false, ...pair }: Upload & { force?: boolean }) => send(pair, force),
    onSuccess: onDone,
    gcTime: 0,
  })
  const { fields, rest } = formErrors(upload.error, FIELDS)
  const submit = (value: (name: string) => string) =>
    upload.mutate({
      certificate: value('certificate'),
      key: value('key'),
      chain: value('chain'),
      passphrase: value('passphrase'),
    })
  return (
    <Form onSubmit={submit} onChange={() => breaksSites(upload.error) && upload.reset()}>
      <PemField label="Certificate" name="certificate" required error={fields.certificate} />
      <PemField
        label="Private key"
        name="key"
        required
        hint="It is stored on the server, and never shown again."
        error={fields.key}
      />
      <PemField
        label="Chain"
        name="chain"
        hint="The issuers' certificates, unless they follow yours above."
        error={fields.chain}
      />
      <Field label="Passphrase" hint="Only for an encrypted key." error={fields.passphrase}>
        <Input name="passphrase" type="password" autoComplete="off" />
      </Field>
      <BrokenSites
        error={upload.error}
        onForce={() => upload.variables && upload.mutate({ ...upload.variables, force: true })}
      />
      {rest && <Notice tone="danger">{rest}</Notice>}
      <Button type="submit" variant="primary" busy={upload.isPending} className="self-end">
        Upload certificate
      </Button>
    </Form>
  )
}
