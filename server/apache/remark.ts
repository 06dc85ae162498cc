import type { Finding } from '../model/finding.ts'
import type { TextPosition } from '../model/source.ts'

/** Something the importer did or met that the imported config can't show. */
export interface Remark {
  /** The list of the report that it belongs in. */
  kind: 'translated' | 'noEffect' | 'failsClosed'
  directive: string
  message: string
  at: TextPosition | null
  /** Null for the main server. */
  vhostId: string | null
  /** Set if it is also a finding. */
  finding?: Pick<Finding, 'code' | 'severity'>
}

export function findingsOf(remarks: readonly Remark[]): Finding[] {
  return remarks.flatMap(({ finding, message, vhostId, at }) => {
    const place = { source: { vhostId }, line: at?.line ?? null, file: at?.file ?? null }
    return finding ? { ...finding, message, ...place } : []
  })
}
