'use client'
import { useId } from 'react'
import { splitHostPort } from '../../server/model/address.ts'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { fieldError } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input, Select } from '../ui/input.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { StrayError } from './stray-error.tsx'

export function MigrationAddresses({ site, error }: { site: VhostView; error: Error | null }) {
  const [query, setQuery] = useQueryString()
  const ips = useStatus().data?.addresses ?? []
  const ipsId = useId()
  const from = query.get('from')
  // A site that has a second IP on one port is most likely half-way through its move.
  const [first = '', ...others] = site.addresses
  const second = others.findLast(
    (one) => !one.startsWith('*') && splitHostPort(one).port === splitHostPort(first).port,
  )
  const to = query.get('to') ?? (second && splitHostPort(second).host)
  return (
    <Form
      className="flex flex-col gap-2"
      onSubmit={(value) => setQuery({ from: value('from'), to: value('to') })}
    >
      <div className="flex flex-wrap items-start gap-2">
        <Field
          compact
          label="Old address"
          error={fieldError(error, 'from')}
          className="grow basis-44"
        >
          <Select name="from" defaultValue={from ?? undefined} className="font-mono">
            {[...new Set([from ?? [], site.addresses].flat())].map((address) => (
              <option key={address}>{address}</option>
            ))}
          </Select>
        </Field>
        <Field compact label="New IP" error={fieldError(error, 'to')} className="grow basis-44">
          <Input mono required name="to" defaultValue={to} list={ipsId} placeholder="192.0.2.1" />
        </Field>
        <Button type="submit" variant={query.has('to') ? 'secondary' : 'primary'} className="mt-5">
          Plan the move
        </Button>
      </div>
      <StrayError error={error} fields={['from', 'to']} />
      <datalist id={ipsId}>
        {ips.map((ip) => (
          <option key={ip} value={ip} />
        ))}
      </datalist>
    </Form>
  )
}
