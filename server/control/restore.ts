import { COMMAND_LINE } from '../model/caller.ts'
import { addAuditEntry } from '../store/audit.ts'
import { loadSnapshot } from '../store/config.ts'
import { makePathsRelative } from '../store/data-paths.ts'
import { openDatabase } from '../store/database.ts'
import { restoreArchive } from '../store/restore.ts'

/** Restores a backup into a data directory that no server is using. */
export async function restore(file: string, dataDir: string, source = file) {
  const { createdAt, dataDir: from, replaced, kept } = await restoreArchive(file, dataDir, source)
  const database = await openDatabase(dataDir)
  try {
    const movedFrom = from === dataDir ? null : from
    // Only the manifest says where an older version's absolute paths led.
    if (movedFrom) await database.write((sql) => makePathsRelative(sql, dataDir, movedFrom))
    const { name, via } = COMMAND_LINE
    const detail = `The backup of ${createdAt}`
    const entry = { actor: name, via, ip: null, action: 'restore', target: source, detail }
    await addAuditEntry(database, { ...entry, token: null, refused: false })
    return {
      createdAt,
      revision: (await loadSnapshot(database)).revision,
      replaced,
      kept,
      movedFrom,
    }
  } finally {
    await database.close()
  }
}
