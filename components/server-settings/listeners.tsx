'use client'
import { Plus, Trash2 } from 'lucide-react'
import { useId, useState } from 'react'
import { bracketed } from '../../server/model/address.ts'
import { listenerSchema } from '../../server/model/config.ts'
import type { ListenerStatus, Status } from '../../server/model/status.ts'
import { Only } from '../auth/only.tsx'
import { useReview } from '../review/use-review.ts'
import { Badge, type Tone } from '../ui/badge.tsx'
import { Button, IconButton } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Copyable } from '../ui/copy.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'

const states: Record<ListenerStatus['state'], { label: string; tone: Tone; note?: string }> = {
  open: { label: 'Open', tone: 'success' },
  covered: { label: 'Covered', tone: 'neutral', note: 'A wider listener takes its connections.' },
  failed: { label: 'Failed', tone: 'danger' },
  closed: { label: 'Closed', tone: 'warning', note: 'Its revision is not live.' },
}

function ListenerRow({
  listener: { address, protocol, state, error },
}: {
  listener: ListenerStatus
}) {
  const review = useReview()
  const { label, tone, note } = states[state]
  const remove = () =>
    review({ title: `Stop listening on ${address}`, edits: [{ kind: 'remove-listener', address }] })
  return (
    <li className="flex items-center gap-3 py-2 pr-2 pl-4">
      <span className="flex w-20 shrink-0">
        <Badge dot tone={tone}>
          {label}
        </Badge>
      </span>
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2">
        <Copyable text={address} className="font-medium" />
        {protocol && <Badge>{protocol}</Badge>}
        <span className={error ? 'wrap-anywhere text-danger' : 'text-muted'}>{error ?? note}</span>
      </div>
      <IconButton needs="editor" icon={Trash2} label={`Remove ${address}`} onClick={remove} />
    </li>
  )
}

function AddListener({ ips }: { ips: string[] }) {
  const review = useReview()
  const offers = useId()
  const [error, setError] = useState<string>()
  function add(address: string, form: HTMLFormElement) {
    const { data: listener, error } = listenerSchema.safeParse({ address })
    setError(error?.issues[0]?.message)
    if (!listener) return
    const clear = () => form.reset()
    review({
      title: `Listen on ${listener.address}`,
      edits: [{ kind: 'add-listener', listener }],
      onApplied: clear,
      onDrafted: clear,
    })
  }
  return (
    <Form
      data-anchor="listeners"
      onSubmit={(value, form) => add(value('address'), form)}
      className="flex items-start gap-2 border-t bg-canvas px-4 py-3"
    >
      <Field
        compact
        label="Port, or IP and port"
        directive="Listen"
        error={error}
        className="max-w-xs flex-1"
      >
        <Input name="address" mono required list={offers} placeholder="80 or 192.0.2.1:80" />
      </Field>
      <datalist id={offers}>
        {['*', ...ips].map((ip) => (
          <option key={ip} value={`${bracketed(ip)}:80`} />
        ))}
      </datalist>
      <Button type="submit" icon={Plus} className="mt-6">
        Add listener
      </Button>
    </Form>
  )
}

export function Listeners({ status: { listeners, addresses } }: { status: Status }) {
  return (
    <Card title="Listeners" description="Where this server accepts connections." flush>
      {listeners.length === 0 && (
        <p className="p-4 text-muted">There is none, so no site can be reached.</p>
      )}
      <ul className="divide-y">
        {listeners.map((listener, index) => (
          <ListenerRow key={index} listener={listener} />
        ))}
      </ul>
      <Only needs="editor">
        <AddListener ips={addresses} />
      </Only>
    </Card>
  )
}
