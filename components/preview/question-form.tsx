'use client'
import { ChevronDown, ChevronRight, Route } from 'lucide-react'
import { useId, useState, type ChangeEvent } from 'react'
import { splitHostPort } from '../../server/model/address.ts'
import type { PreviewRequest } from '../../server/model/preview.ts'
import { fieldError } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input, Textarea } from '../ui/input.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { faultsOf, questionHref, readQuestion, type Question } from './question.ts'

const ways = [
  { value: 'url', label: 'URL' },
  { value: 'parts', label: 'IP, port and host' },
] as const

type TextName = Exclude<keyof Question, 'by' | 'noHost' | 'clientCertificate'>

/** What is typed, until the URL asks another question, as it does on the Back button. */
function useTyped(asked: Question) {
  const basis = JSON.stringify(asked)
  const [typed, setTyped] = useState({ basis, question: asked })
  if (typed.basis !== basis) setTyped({ basis, question: asked })
  const { question } = typed
  const set = (patch: Partial<Question>) => setTyped({ basis, question: { ...question, ...patch } })
  return [question, set] as const
}

interface QuestionFormProps {
  /** The request that the asked question came to. */
  traced: PreviewRequest | undefined
  error: Error | null
}

export function QuestionForm({ traced, error }: QuestionFormProps) {
  const [query, setQuery] = useQueryString()
  const [question, set] = useTyped(readQuestion(query))
  const { by, noHost, method, client, headers, ip } = question
  const [unfolded, setUnfolded] = useState<boolean>()
  const [faults, setFaults] = useState<ReturnType<typeof faultsOf>>({})
  const more =
    unfolded ??
    Boolean(
      method ||
      client ||
      headers ||
      question.sni ||
      question.clientCertificate ||
      (by === 'url' && ip),
    )
  const { addresses = [], listeners = [] } = useStatus().data ?? {}
  const ipsId = useId()

  const faultIn = (name: TextName) =>
    faults[name] ?? fieldError(error, name) ?? fieldError(error, `request.${name}`)
  const bind = (name: TextName) => ({
    mono: true,
    value: question[name],
    onChange: (event: ChangeEvent<{ value: string }>) => set({ [name]: event.target.value }),
  })
  const field = (name: TextName, label: string) => ({ compact: true, label, error: faultIn(name) })

  function changeWay(next: Question['by']) {
    setFaults({})
    if (next === 'url') return set({ by: next, ip: '' })
    const listener = splitHostPort(listeners[0]?.address ?? '*:80')
    const { ip = '127.0.0.1', port = listener.port, host, target = '/' } = traced ?? {}
    set({ by: next, ip, port: String(port), host: host ?? '', target })
  }

  function ask() {
    const found = faultsOf(question)
    setFaults(found)
    if (found.method ?? found.client ?? found.headers ?? (by === 'url' && found.ip))
      setUnfolded(true)
    if (Object.keys(found).length > 0) return
    const kept = { follow: query.get('follow'), draftId: query.get('draftId') }
    history.pushState(null, '', questionHref(question, kept))
  }

  return (
    <Card>
      <Form onSubmit={ask} className="flex flex-col gap-3">
        <Segmented label="Ask by" value={by} options={ways} onChange={changeWay} />
        <div className="flex flex-wrap items-start gap-2">
          {by === 'url' ? (
            <Field {...field('url', 'URL')} className="flex-1 basis-48">
              <Input {...bind('url')} required placeholder="http://www.example.com/page" />
            </Field>
          ) : (
            <>
              <Field {...field('ip', 'Server IP')} className="grow basis-36">
                <Input {...bind('ip')} required list={ipsId} />
              </Field>
              <Field {...field('port', 'Port')} className="w-24">
                <Input {...bind('port')} required inputMode="numeric" />
              </Field>
              <Field {...field('host', 'Host')} className="grow-3 basis-48">
                <Input
                  {...bind('host')}
                  disabled={noHost}
                  placeholder={noHost ? 'none' : 'www.example.com'}
                />
              </Field>
              <Field {...field('target', 'Path')} className="grow-3 basis-40">
                <Input {...bind('target')} required />
              </Field>
            </>
          )}
          <Button type="submit" variant="primary" icon={Route} className="mt-5">
            Trace
          </Button>
        </div>
        <div className="flex flex-wrap items-center gap-x-5 gap-y-2">
          <Checkbox
            checked={query.get('follow') !== '0'}
            onChange={(follow) => setQuery({ follow: follow ? null : '0' })}
          >
            Follow redirects
          </Checkbox>
          <Checkbox checked={noHost} onChange={(noHost) => set({ noHost })} directive="HTTP/1.0">
            Send no Host
          </Checkbox>
          <Button
            size="sm"
            variant="ghost"
            icon={more ? ChevronDown : ChevronRight}
            aria-expanded={more}
            onClick={() => setUnfolded(!more)}
            className="-mx-2"
          >
            Method, client and headers
          </Button>
        </div>
        {more && (
          <div className="grid gap-3 border-t pt-3 sm:grid-cols-3">
            <Field {...field('method', 'Method')}>
              <Input {...bind('method')} placeholder="GET" />
            </Field>
            <Field {...field('client', 'Client IP')}>
              <Input {...bind('client')} placeholder="127.0.0.1" />
            </Field>
            {by === 'url' && (
              <Field {...field('ip', 'Server IP')}>
                <Input {...bind('ip')} list={ipsId} placeholder="One that suits the name" />
              </Field>
            )}
            <Field {...field('headers', 'Headers')} className="sm:col-span-3">
              <Textarea {...bind('headers')} rows={2} placeholder="X-Forwarded-Proto: https" />
            </Field>
            <Field {...field('sni', 'SNI name, for HTTPS')}>
              <Input {...bind('sni')} placeholder="As in the request" />
            </Field>
            <Checkbox
              checked={question.clientCertificate}
              onChange={(clientCertificate) => set({ clientCertificate })}
              className="self-end pb-1.5 sm:col-span-2"
            >
              The client shows a trusted certificate
            </Checkbox>
          </div>
        )}
        <datalist id={ipsId}>
          {addresses.map((address) => (
            <option key={address} value={address} />
          ))}
        </datalist>
      </Form>
    </Card>
  )
}
