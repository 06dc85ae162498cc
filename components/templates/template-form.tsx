'use client'
import { useState } from 'react'
import type { Template, TemplateValues } from '../../server/model/template.ts'
import { api, fieldError, read } from '../api/client.ts'
import { PlanResult } from '../guides/plan-result.tsx'
import { StrayError } from '../guides/stray-error.tsx'
import { usePlan } from '../guides/use-plan.tsx'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { LaneDiagram } from './lane-diagram.tsx'
import { valuesOf } from './values.ts'

const directives = {
  host: 'ServerName',
  ip: '<VirtualHost>',
  port: 'Listen',
  folder: 'DocumentRoot',
  url: 'Redirect',
  upstream: 'ProxyPass',
  network: 'Require ip',
  fastcgi: 'SetHandler',
}

export function TemplateForm(props: { template: Template }) {
  // The defaults follow the config, and must not change under someone who is filling them in.
  const [template] = useState(props.template)
  const { id, parameters, diagram } = template
  const [typed, setTyped] = useState<TemplateValues>({})
  const hasFolders = parameters.some(({ type }) => type === 'folder')
  const [withFiles, setWithFiles] = useState(hasFolders)
  const values = valuesOf(template, typed)
  const { start, busy, error, applied } = usePlan(
    () => read(api.templates[':id'].plan.$post({ param: { id }, json: { values } })),
    { withFiles },
  )
  if (applied) return <PlanResult plan={applied} />
  return (
    <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-2">
      <Card title="Your names and addresses">
        <Form onSubmit={start}>
          <div className="grid gap-4 sm:grid-cols-2">
            {parameters.map(({ name, label, type }) => (
              <Field
                key={name}
                label={label}
                directive={name === 'url' ? 'Redirect' : directives[type]}
                error={fieldError(error, name)}
                className={['host', 'ip', 'port'].includes(type) ? undefined : 'sm:col-span-2'}
              >
                <Input
                  mono
                  required
                  value={values[name] ?? ''}
                  onChange={(event) => setTyped({ ...typed, [name]: event.target.value })}
                />
              </Field>
            ))}
          </div>
          {hasFolders && (
            <Checkbox checked={withFiles} onChange={setWithFiles}>
              Create missing folders, with a placeholder page in each empty one
            </Checkbox>
          )}
          <StrayError error={error} fields={parameters.map(({ name }) => name)} />
          <Button type="submit" variant="primary" busy={busy} className="self-end">
            {withFiles ? 'Create folders and review' : 'Review'}
          </Button>
        </Form>
      </Card>
      <Card title="How it will route" flush>
        <LaneDiagram lanes={diagram} values={values} />
      </Card>
    </div>
  )
}
