'use client'
import { useMutation } from '@tanstack/react-query'
import { useState } from 'react'
import type { Certificate, CertificatePatch } from '../../server/model/certificate.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Notice } from '../ui/notice.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { TokenInput } from '../ui/token-input.tsx'
import { BrokenSites } from './broken-sites.tsx'
import { formErrors } from './form-errors.ts'
import { useAuthority } from './use-certificates.ts'

export type Naming = Required<CertificatePatch>

interface NamesFormProps {
  source: 'acme' | 'local'
  initial: Naming
  action: string
  send: (naming: Naming, force: boolean) => Promise<Certificate>
  onDone: (certificate: Certificate) => void
}

/** The names of a certificate that Hostyard has issued for it. */
export function NamesForm({ source, initial, action, send, onDone }: NamesFormProps) {
  const [naming, setNaming] = useState(initial)
  const save = useMutation({
    meta: { changes: ['certificates'], showsOwnError: true },
    mutationFn: (force: boolean) => send(naming, force),
    onSuccess: onDone,
  })
  function change(patch: CertificatePatch) {
    setNaming({ ...naming, ...patch })
    // A warning about other names must not confirm these.
    if (save.isError) save.reset()
  }
  const { fields, rest } = formErrors(save.error, ['names'])
  const hasHook = useAuthority().data?.dnsHook
  const hint =
    source === 'local'
      ? 'Host names, wildcards such as *.shop.test, and IPs.'
      : 'Each must lead to this server, on port 80. A wildcard is proved in DNS.'
  return (
    <Form onSubmit={() => save.mutate(false)}>
      <Field label="Names" hint={hint} error={fields.names}>
        <TokenInput
          required
          values={naming.names}
          placeholder={source === 'local' ? 'shop.test' : 'www.example.com'}
          onChange={(names) => change({ names })}
        />
      </Field>
      <Checkbox checked={naming.follow} onChange={(follow) => change({ follow })}>
        Follow the names of the sites that use it
      </Checkbox>
      {source === 'acme' && (hasHook || initial.challenge === 'dns-01') && (
        <Checkbox
          directive="DNS-01"
          checked={naming.challenge === 'dns-01'}
          onChange={(byDns) => change({ challenge: byDns ? 'dns-01' : 'auto' })}
        >
          Prove every name in DNS, with no need of port 80
        </Checkbox>
      )}
      <BrokenSites error={save.error} onForce={() => save.mutate(true)} />
      {rest && <Notice tone="danger">{rest}</Notice>}
      <Button type="submit" variant="primary" busy={save.isPending} className="self-end">
        {action}
      </Button>
    </Form>
  )
}
