import type { Migration } from '../../server/model/migration.ts'
import { Copyable } from '../ui/copy.tsx'

export function DnsRecords({ records }: { records: Migration['dns'] }) {
  if (records.length === 0) {
    return <p>This site has no name that DNS could hold. Tell its clients the new IP.</p>
  }
  return (
    <div className="overflow-clip rounded-lg border bg-surface">
      <table aria-label="DNS records" className="w-full text-left text-xs">
        <thead className="bg-canvas text-muted">
          <tr className="*:px-3 *:py-2 *:font-medium">
            <th>Name</th>
            <th>Type</th>
            <th>New value</th>
          </tr>
        </thead>
        <tbody>
          {records.map(({ name, type, value }) => (
            <tr key={name} className="border-t *:px-3 *:py-2">
              <td>
                <Copyable text={name} />
              </td>
              <td className="font-mono">{type}</td>
              <td>
                <Copyable text={value} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}
