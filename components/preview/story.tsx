import { Check, Dot, Minus, X } from 'lucide-react'
import Link from 'next/link'
import type { Step } from '../../server/model/preview.ts'
import type { Source } from '../../server/model/source.ts'
import { sourceHref } from '../shell/links.ts'
import { classNames } from '../ui/class-names.ts'
import { ShowMore } from '../ui/show-more.tsx'
import { StepText } from './step-text.tsx'

const headings: Record<Step['phase'], string> = {
  listener: 'Listener',
  tls: 'TLS',
  address: 'Address',
  name: 'Name',
  request: 'Request',
  rewrite: 'Rewriting',
  map: 'Mapping',
  section: 'Sections',
  access: 'Access',
  response: 'Response',
  result: 'Result',
}

const outcomes = {
  won: { icon: Check, label: 'Applied', look: 'border-success/30 bg-success-soft text-success' },
  lost: { icon: Minus, label: 'Passed over', look: 'bg-surface text-muted' },
  refused: { icon: X, label: 'Refused', look: 'border-danger/30 bg-danger-soft text-danger' },
  note: { icon: Dot, label: 'Note', look: 'bg-surface text-muted' },
}

const directives = {
  listeners: 'Listen',
  addresses: '<VirtualHost>',
  serverName: 'ServerName',
  serverAliases: 'ServerAlias',
  serverPath: 'ServerPath',
  documentRoot: 'DocumentRoot',
}

function SourceLink({ source }: { source: Source }) {
  const { field, path, vhostId, htaccess } = source
  if (htaccess) {
    return (
      <code title={htaccess.file} className="text-[11px]/5 text-muted">
        {htaccess.file.split('/').at(-1)}:{htaccess.line}
      </code>
    )
  }
  const whole = vhostId === null ? 'Main server' : 'Site'
  return (
    <Link
      href={sourceHref(source)}
      prefetch={false}
      title="Open in the editor"
      className="-my-0.5 shrink-0 rounded px-1.5 text-[11px]/6 text-muted underline decoration-line-strong underline-offset-2 hover:bg-subtle hover:text-ink"
    >
      {field ? directives[field] : path ? 'Directive' : whole}
    </Link>
  )
}

function StepRow({ step, opens, last }: { step: Step; opens: boolean; last: boolean }) {
  const { phase, outcome, text, source, captures = [] } = step
  const { icon: Icon, label, look } = outcomes[outcome]
  return (
    <li className="flex gap-3">
      <span className="w-16 shrink-0 text-xs/5 font-medium text-muted max-sm:hidden">
        {opens && headings[phase]}
      </span>
      <span className="flex flex-col items-center">
        <span className={classNames('grid size-5 place-items-center rounded-full border', look)}>
          <Icon role="img" aria-label={label} className="size-3" />
        </span>
        {!last && <span className="w-px flex-1 bg-line" />}
      </span>
      <div className={classNames('flex min-w-0 flex-1 items-start gap-2', !last && 'pb-3')}>
        <div
          className={classNames(
            'min-w-0 flex-1 wrap-anywhere',
            (outcome === 'lost' || outcome === 'note') && 'text-muted',
            phase === 'result' && 'font-medium',
          )}
        >
          <p>
            <StepText text={text} />
          </p>
          {captures.length > 1 && (
            <p className="mt-1 flex flex-wrap gap-1">
              {captures.map((capture, index) => (
                <code key={index} className="rounded bg-subtle px-1.5 text-[11px]/5">
                  <span className="text-accent">${index}</span> {capture || '(empty)'}
                </code>
              ))}
            </p>
          )}
        </div>
        {source && <SourceLink source={source} />}
      </div>
    </li>
  )
}

/** A preview's steps, down one line from the connection to the result. */
export function Story({ steps }: { steps: Step[] }) {
  return (
    <ShowMore items={steps} first={200}>
      {(shown) => (
        <ol aria-label="Steps">
          {shown.map((step, index) => (
            <StepRow
              key={index}
              step={step}
              opens={shown[index - 1]?.phase !== step.phase}
              last={index === shown.length - 1}
            />
          ))}
        </ol>
      )}
    </ShowMore>
  )
}
