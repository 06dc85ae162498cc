'use client'
import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { useRouter } from 'next/navigation'
import { useMemo, useState } from 'react'
import type { Finding } from '../../server/model/finding.ts'
import { api, fieldError, read } from '../api/client.ts'
import { FindingList } from '../finding-list/finding-list.tsx'
import { gravestFirst } from '../finding-list/severity.tsx'
import { useReview } from '../review/use-review.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Input } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { SaveBar } from '../ui/save-bar.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { useDebounced } from '../ui/use-debounced.ts'
import { useSessionState } from '../ui/use-session-state.ts'
import { ImportForm, type ImportChoices } from './import-form.tsx'
import { Report } from './import-report.tsx'

const blank: ImportChoices = {
  from: 'text',
  text: '',
  files: [],
  entry: '',
  dialect: 'auto',
  replace: false,
  variables: {},
}

/** Null while there is nothing to import. */
function requestOf({ from, text, files, entry, dialect, replace, variables }: ImportChoices) {
  if (from === 'text' ? !text.trim() : files.length === 0) return null
  const source = from === 'text' ? { text } : { files, entry: entry || undefined }
  const given = Object.fromEntries(Object.entries(variables).filter(([, value]) => value))
  return { config: { ...source, dialect, variables: given }, replace }
}

interface VariablesProps {
  missing: string[]
  values: Record<string, string>
  onChange: (values: Record<string, string>) => void
}

function Variables({ missing, values, onChange }: VariablesProps) {
  const names = [...new Set([...missing, ...Object.keys(values)])].sort()
  if (names.length === 0) return null
  return (
    <Card
      title="Variables"
      description="The config uses these and doesn't define them. On Debian they are in /etc/apache2/envvars."
    >
      <div className="grid gap-4 sm:grid-cols-2">
        {names.map((name) => (
          <Field key={name} label={name}>
            <Input
              mono
              value={values[name] ?? ''}
              onChange={(event) => onChange({ ...values, [name]: event.target.value })}
            />
          </Field>
        ))}
      </div>
    </Card>
  )
}

/** The report already lists each directive that has no effect or fails closed. */
function OtherFindings({ findings }: { findings: Finding[] }) {
  const others = findings.filter(({ code }) => code !== 'unsupported-directive')
  if (others.length === 0) return null
  return (
    <section aria-label="Findings">
      <h2 className="mb-2 text-base font-semibold">Findings</h2>
      <FindingList findings={others.sort(gravestFirst)} actions={false} />
    </section>
  )
}

export function ImportPage() {
  const [router, review] = [useRouter(), useReview()]
  const [kept, keep, discard] = useSessionState<ImportChoices>('import')
  const choices = kept ?? blank
  const change = (part: Partial<ImportChoices>) =>
    keep((current) => ({ ...(current ?? blank), ...part }))
  const json = useMemo(() => requestOf(choices), [choices])
  const rested = useDebounced(json, 400)
  // It holds for the very input that it was given for.
  const [forcedFor, setForcedFor] = useState<typeof json>(null)
  const force = json && forcedFor === json ? 'true' : undefined
  const trial = useQuery({
    queryKey: ['import', rested, force],
    queryFn: () =>
      rested && read(api.import.$post({ query: { dryRun: 'true', force }, json: rested })),
    placeholderData: keepPreviousData,
    staleTime: 'static',
    gcTime: 0,
  })

  const htaccess = fieldError(trial.error, 'force')

  function start() {
    if (!json) return
    review({
      title: json.replace ? 'Replace the config with the import' : 'Add the import to the config',
      send: (query) => read(api.import.$post({ query: { force, ...query }, json })),
      onApplied() {
        discard()
        router.push('/sites/')
      },
    })
  }

  return (
    <Page
      title="Import"
      description="Bring in a config from Apache 2.4, 2.2 or 1.3. Comments and unknown directives are kept."
      back={{ href: '/config/', label: 'Config' }}
    >
      <ImportForm choices={choices} onChange={change} />
      <Variables
        missing={trial.data?.report.missingVariables ?? []}
        values={choices.variables}
        onChange={(variables) => change({ variables })}
      />
      {json && (htaccess || force) && (
        <Notice tone="danger">
          {htaccess && <p className="mb-2">{htaccess}</p>}
          <Checkbox checked={Boolean(force)} onChange={(on) => setForcedFor(on ? json : null)}>
            {json.replace
              ? 'Remove every site, and replace the config with this .htaccess file anyway'
              : 'Add this .htaccess file to the main server, for every site, anyway'}
          </Checkbox>
        </Notice>
      )}
      {json && !htaccess && (
        <Loaded
          query={{ data: trial.data ?? undefined, error: trial.error, refetch: trial.refetch }}
        >
          {({ report, findings }) => (
            <>
              <Report report={report} />
              <OtherFindings findings={findings} />
            </>
          )}
        </Loaded>
      )}
      <SaveBar status={json && (json !== rested || trial.isFetching) ? 'Reading…' : ''}>
        {kept && <Button onClick={discard}>Start over</Button>}
        <Button variant="primary" disabled={!json || Boolean(htaccess)} onClick={start}>
          Review the import
        </Button>
      </SaveBar>
    </Page>
  )
}
