import Link from 'next/link'
import type { Matrix } from '../../server/model/matrix.ts'
import { previewHref } from '../shell/links.ts'
import { classNames } from '../ui/class-names.ts'

type Row = Matrix['rows'][number]

const reasons = {
  name: 'by name',
  'server-path': 'by ServerPath',
  primary: 'as the first here',
  'main-server': 'no site here',
}

interface CellProps {
  row: Row
  column: Matrix['columns'][number]
  cell: Row['cells'][number]
  draftId: string | undefined
}

function Cell({ row, column: { ip, port, label }, cell: { vhost, by }, draftId }: CellProps) {
  const claimed = by === 'name' || by === 'server-path'
  const site = vhost?.label ?? 'Main server'
  return (
    <td className="border-l p-1">
      <Link
        href={previewHref({ ip, port, host: row.host, target: '/' }, draftId)}
        prefetch={false}
        aria-label={`${row.label} on ${label}: ${site} ${reasons[by]}`}
        className={classNames(
          'block min-w-36 rounded-md px-2 py-1 text-xs ring-accent/40 hover:ring-1',
          claimed ? 'bg-accent-soft text-accent' : 'text-muted',
        )}
      >
        <span
          className={classNames(
            'block max-w-64 truncate',
            vhost && 'font-mono',
            claimed && 'font-medium',
          )}
        >
          {site}
        </span>{' '}
        <span className="block text-[11px] text-muted">{reasons[by]}</span>
      </Link>
    </td>
  )
}

export function MatrixTable({ matrix, draftId }: { matrix: Matrix; draftId: string | undefined }) {
  const { columns, rows } = matrix
  const heading = 'sticky left-0 px-3 py-2 text-left text-xs font-medium'
  return (
    <div className="isolate overflow-x-auto rounded-lg border bg-surface shadow-xs">
      <table aria-label="Routing matrix" className="w-full">
        <thead>
          <tr className="bg-canvas">
            <th scope="col" className={`${heading} bg-canvas text-muted sm:w-60`}>
              Host name
            </th>
            {columns.map(({ label, ip, port }) => (
              <th
                key={`${ip} ${port}`}
                scope="col"
                className="border-l px-3 py-2 text-left font-mono text-xs font-medium"
              >
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => {
            const named = row.kind === 'name' || row.kind === 'wildcard'
            return (
              <tr key={row.label} className="border-t">
                <th scope="row" className={`${heading} bg-surface`}>
                  <span
                    title={row.label}
                    className={classNames(
                      'block max-w-32 truncate sm:max-w-72',
                      named ? 'font-mono' : 'text-muted first-letter:uppercase',
                    )}
                  >
                    {row.label}
                  </span>
                </th>
                {columns.map((column, index) => {
                  const cell = row.cells[index]
                  return cell && <Cell key={index} {...{ row, column, cell, draftId }} />
                })}
              </tr>
            )
          })}
        </tbody>
      </table>
    </div>
  )
}
