import { ChevronRight } from 'lucide-react'
import type { ImportReport, ReportEntry, ServerReport } from '../../server/model/import-report.ts'
import { Badge } from '../ui/badge.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { ShowMore } from '../ui/show-more.tsx'

const parts = [
  { key: 'failsClosed', label: 'Fails closed', tone: 'danger' },
  { key: 'noEffect', label: 'No effect', tone: 'warning' },
  { key: 'translated', label: 'Translated', tone: 'accent' },
  { key: 'works', label: 'Works', tone: 'success' },
] as const

function Entries({ entries }: { entries: ReportEntry[] }) {
  const plain = new Set(entries.filter(({ message }) => !message).map(({ directive }) => directive))
  return (
    <div className="min-w-0 text-xs/5 wrap-anywhere">
      {plain.size > 0 && <code>{[...plain].join(', ')}</code>}
      <ShowMore items={entries.filter(({ message }) => message)} first={10}>
        {(shown) =>
          shown.map(({ directive, message, file, line }, index) => (
            <p key={index}>
              {!message.includes(directive) && (
                <code className="mr-2 font-medium">{directive}</code>
              )}
              {message}{' '}
              {line !== null && (
                <span className="text-muted">
                  {file ? `${file}, line ${line}` : `Line ${line}`}
                </span>
              )}
            </p>
          ))
        }
      </ShowMore>
    </div>
  )
}

function ServerPart({ server }: { server: ServerReport & { enabled?: boolean } }) {
  const present = parts.filter(({ key }) => server[key].length > 0)
  return (
    <details open={server.failsClosed.length > 0} className="group/part">
      <summary className="flex list-none flex-wrap items-center gap-2 px-4 py-2.5 -outline-offset-2 hover:bg-canvas">
        <ChevronRight className="size-3.5 text-muted transition-transform group-open/part:rotate-90" />
        <code className="min-w-0 flex-1 basis-40 truncate font-medium">{server.label}</code>
        {server.enabled === false && <Badge>Imported disabled</Badge>}
        {present.map(({ key, label, tone }) => (
          <Badge key={key} tone={tone}>
            {label}: {server[key].length}
          </Badge>
        ))}
      </summary>
      <div className="flex flex-col gap-2 pr-4 pb-3 pl-9.5">
        {present.length === 0 && <p className="text-xs text-muted">It has no directives.</p>}
        {present.map(({ key, label }) => (
          <div key={key} className="grid gap-x-3 sm:grid-cols-[6rem_1fr]">
            <h3 className="text-xs/5 text-muted">{label}</h3>
            <Entries entries={server[key]} />
          </div>
        ))}
      </div>
    </details>
  )
}

export function Report({ report }: { report: ImportReport }) {
  const { dialect, dialectReason, vhosts, main, files } = report
  const read = files.length > 1 ? ` in ${count(files.length, 'file')}` : ''
  const closedFirst = vhosts.toSorted(
    (a, b) => Math.sign(b.failsClosed.length) - Math.sign(a.failsClosed.length),
  )
  return (
    <Card
      title="Report"
      description={`${count(vhosts.length, 'site')}${read}, read as Apache ${dialect}. ${dialectReason}`}
      flush
    >
      <div className="divide-y">
        <ShowMore items={[main, ...closedFirst]} first={25}>
          {(shown) => shown.map((server, index) => <ServerPart key={index} server={server} />)}
        </ShowMore>
      </div>
    </Card>
  )
}
