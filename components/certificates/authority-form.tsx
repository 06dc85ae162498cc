'use client'
import { useMutation } from '@tanstack/react-query'
import { useState } from 'react'
import {
  knownAuthorities,
  type Authority,
  type AuthorityChoice,
} from '../../server/model/certificate-authority.ts'
import { read } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input, Select } from '../ui/input.tsx'
import { Notice } from '../ui/notice.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { formErrors } from './form-errors.ts'
import { PemField } from './pem-field.tsx'
import { authorityRoute, useAuthority } from './use-certificates.ts'

const OTHER = 'other'

function firstChoice(current: Authority | null): string {
  if (!current) return 'letsencrypt'
  return knownAuthorities.find((one) => one.directoryUrl === current.directoryUrl)?.id ?? OTHER
}

export function AuthorityForm({
  current,
  onDone,
}: {
  current: Authority | null
  onDone?: () => void
}) {
  const [choice, setChoice] = useState(firstChoice(current))
  const [accepted, setAccepted] = useState(false)
  const known = knownAuthorities.find(({ id }) => id === choice)
  const own = firstChoice(current) === OTHER ? current : null
  const showsBinding = known?.needsBinding ?? true
  const choose = useMutation({
    meta: { changes: ['certificates'], showsOwnError: true },
    mutationFn: (json: AuthorityChoice) => read(authorityRoute.$put({ json })),
    onSuccess: onDone,
  })
  const { fields, rest } = formErrors(choose.error, [
    'email',
    ...(known ? [] : (['directoryUrl', 'caCertificate'] as const)),
    ...(showsBinding ? (['externalAccount'] as const) : []),
  ])

  function submit(value: (name: string) => string) {
    const [keyId, hmacKey] = [value('keyId'), value('hmacKey')]
    if (!accepted) return
    choose.mutate({
      directoryUrl: known?.directoryUrl ?? value('directoryUrl').trim(),
      acceptTerms: true,
      email: value('email') || undefined,
      caCertificate: value('caCertificate') || undefined,
      externalAccount: keyId || hmacKey ? { keyId, hmacKey } : undefined,
    })
  }

  return (
    <Form onSubmit={submit}>
      <Field
        label="Authority"
        hint={
          choice === 'letsencrypt-staging' && "For trials: browsers don't trust what it issues."
        }
      >
        <Select
          value={choice}
          onChange={({ target }) => {
            setChoice(target.value)
            setAccepted(false)
            choose.reset()
          }}
        >
          {knownAuthorities.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
          <option value={OTHER}>Another ACME directory</option>
        </Select>
      </Field>
      {!known && (
        <>
          <Field label="Directory URL" error={fields.directoryUrl}>
            <Input
              mono
              required
              name="directoryUrl"
              placeholder="https://ca.example.com/directory"
              defaultValue={own?.directoryUrl}
            />
          </Field>
          <PemField
            label="Root certificate"
            name="caCertificate"
            hint="Only if a private root stands behind the directory's HTTPS."
            initial={own?.caCertificate ?? ''}
            error={fields.caCertificate}
          />
        </>
      )}
      <Field label="Email" hint="Optional. The authority may write to it." error={fields.email}>
        <Input name="email" type="email" defaultValue={current?.email ?? ''} />
      </Field>
      {showsBinding && (
        <>
          <Field
            label="External account key ID"
            hint="From your account at the authority, if it asks for one."
          >
            <Input mono name="keyId" />
          </Field>
          <Field label="HMAC key" error={fields.externalAccount}>
            <Input mono name="hmacKey" type="password" />
          </Field>
        </>
      )}
      <Checkbox required checked={accepted} onChange={setAccepted}>
        I accept{' '}
        {known ? (
          <a
            href={known.termsUrl}
            target="_blank"
            rel="noreferrer"
            className="text-accent underline"
          >
            the terms of {known.name}
          </a>
        ) : (
          "the terms that this authority's operator sets"
        )}
      </Checkbox>
      {rest && <Notice tone="danger">{rest}</Notice>}
      <Button type="submit" variant="primary" busy={choose.isPending} className="self-end">
        Use this authority
      </Button>
    </Form>
  )
}

export function AuthorityDialog({ onClose }: { onClose: () => void }) {
  const current = useAuthority().data?.authority ?? null
  const description = current
    ? 'With another authority, every automatic certificate is ordered again.'
    : 'It issues and renews your certificates. Hostyard contacts none until you accept its terms.'
  return (
    <Dialog title="Choose an authority" description={description} onClose={onClose}>
      <AuthorityForm current={current} onDone={onClose} />
    </Dialog>
  )
}
