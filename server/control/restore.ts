import type { MainServer } from '../model/config.ts'
import type { Directive } from '../model/directive.ts'
import type { Edit } from '../model/edit.ts'
import { KEPT_FOLDERS } from '../store/archive.ts'
import { addAuditEntry } from '../store/audit.ts'
import { isSame } from '../store/delta.ts'
import { restoreArchive } from '../store/restore.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import { openControl } from './control.ts'
import { COMMAND_LINE } from '../model/caller.ts'
import { writeEdits } from '../changes/write.ts'

/** The edits that make a config name the files of this data directory, and not of an earlier one. */
function editsForMove(stored: StoredConfig, dataDir: string, from: string): Edit[] {
  const named = [...KEPT_FOLDERS, 'logs'].map((name) => `${from}/${name}/`)
  const movedPath = (arg: string) =>
    named.some((folder) => arg.startsWith(folder)) ? dataDir + arg.slice(from.length) : arg
  const moved = (directives: Directive[]): Directive[] =>
    directives.map(({ args, children, ...rest }) => ({
      ...rest,
      args: args.map(movedPath),
      ...(children && { children: moved(children) }),
    }))
  const patchesFor = ({ directives }: MainServer) =>
    isSame(moved(directives), directives) ? [] : [{ directives: moved(directives) }]
  return [
    ...patchesFor(stored.table.main).map((patch): Edit => ({ kind: 'main', patch })),
    ...stored.vhosts.flatMap((vhost) =>
      patchesFor(vhost).map((patch): Edit => ({ kind: 'update', id: vhost.id, patch })),
    ),
  ]
}

/** Restores a backup into a data directory that no server is using. */
export async function restore(file: string, dataDir: string, source = file) {
  const { createdAt, dataDir: from, replaced } = await restoreArchive(file, dataDir, source)
  const control = await openControl(dataDir)
  const { stored, changes, database } = control.parts
  try {
    const { name, via } = COMMAND_LINE
    const edits = editsForMove(stored, dataDir, from)
    const message = `Follow the data directory from ${from}`
    await writeEdits(changes, { author: name, message, force: true }, edits)
    const detail = `The backup of ${createdAt}`
    const entry = { actor: name, via, ip: null, action: 'restore', target: source, detail }
    await addAuditEntry(database, { ...entry, refused: false })
    const movedFrom = edits.length > 0 ? from : null
    return { createdAt, revision: stored.revision, replaced, movedFrom }
  } finally {
    await control.close()
  }
}
