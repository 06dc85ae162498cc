import { withLines } from '../analysis/findings/index.ts'
import { importVhost } from '../apache/fragment.ts'
import { importConfig } from '../apache/import.ts'
import type { VhostFields } from '../model/config.ts'
import type { Edit } from '../model/edit.ts'
import { newId } from '../model/id.ts'
import type { SourceMap } from '../model/source.ts'
import { deltaOf } from '../store/delta.ts'
import { refuseOutsideFolders } from './confinement/confine.ts'
import type { Changes } from './changes.ts'
import { changeForEdits } from './edits.ts'
import { refuseInvalid } from './validate.ts'

/** Reads one vhost's text. The map gives lines in that text for the vhost with this id. */
export async function readVhostText(
  text: string,
  id: string,
): Promise<{ vhost: VhostFields; sourceMap: SourceMap }> {
  const vhost = await importVhost(text)
  const imported = await importConfig({ text }, { dialect: '2.4' })
  const vhostId = imported.config.vhosts[0]?.id ?? null
  const sourceMap: SourceMap = (source) =>
    source.vhostId === id ? imported.sourceMap({ ...source, vhostId }) : null
  return { vhost, sourceMap }
}

/** The fields in a vhost's text, and the findings that it would have as that vhost or a new one. */
export async function checkVhostText(
  changes: Changes,
  text: string,
  id = newId(),
  confined = false,
) {
  const { stored } = changes
  const { vhost, sourceMap } = await readVhostText(text, id)
  const edit: Edit = stored.table.vhost(id)
    ? { kind: 'update', id, patch: vhost }
    : { kind: 'create', id, vhost }
  const change = changeForEdits(stored, [edit])
  const delta = deltaOf(stored.table, change)
  if (confined) refuseOutsideFolders(changes, delta, sourceMap)
  refuseInvalid(delta, sourceMap)
  const { findings, untried } = await changes.analyzer.run('findings', { change, vhostId: id })
  return { vhost, findings: withLines(findings, sourceMap), untried }
}
