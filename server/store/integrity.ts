import { readdirSync, statSync } from 'node:fs'
import { stat } from 'node:fs/promises'
import { join } from 'node:path'
import { queryInThread } from './sqlite.ts'

const DAMAGE = /^SQLITE_(CORRUPT|NOTADB|IOERR_(SHORT_)?READ)/

/** For each column of JSON, a query that names it if a value in it is broken. */
const JSON_CHECKS = `
  SELECT format('SELECT %Q FROM "%w" WHERE typeof("%w") = ''text'' AND NOT json_valid("%w") LIMIT 1',
    'a value of ' || t.name || '.' || c.name || ' is broken', t.name, c.name, c.name)
  FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.type = 'JSONB'`

/** Reads every page of a database, off the event loop, and says what is wrong with it, if anything. */
export async function damageIn(file: string): Promise<string | null> {
  try {
    // SQLite would take it for a new one, and delete the write-ahead log beside it.
    if ((await stat(file)).size === 0) return 'its file is empty'
    const [first = 'ok'] = await queryInThread(file, [['PRAGMA integrity_check(1)']])
    if (first !== 'ok') return first.replace(/^\*\*\* .*\n/, '').replaceAll('\n', ', ')
    // SQLite keeps no checksums, and so misses damage inside a long value.
    const checks = await queryInThread(file, [[JSON_CHECKS]])
    const [broken] = await queryInThread(
      file,
      checks.map((text) => [text]),
    )
    return broken ?? null
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException
    if (code === 'ENOENT') return 'its file is missing'
    if (DAMAGE.test(code)) return message
    throw error
  }
}

/** Of any kind: daily, from before an upgrade, or saved there by hand. */
export function newestBackup(dataDir: string): string | null {
  const folder = join(dataDir, 'backups')
  try {
    const files = readdirSync(folder).filter((name) => name.endsWith('.tar.gz'))
    const dated = files.map((name) => ({ name, time: statSync(join(folder, name)).mtimeMs }))
    const [newest] = dated.sort((a, b) => b.time - a.time)
    return newest ? join(folder, newest.name) : null
  } catch {
    return null
  }
}

export function howToRestore(dataDir: string): string {
  const backup = newestBackup(dataDir)
  const command = `"hostyard restore ${backup ?? 'FILE'} --data ${dataDir}"`
  return backup
    ? `To restore the newest backup, run ${command} while no server runs.`
    : `To restore a backup, run ${command} while no server runs. ${join(dataDir, 'backups')} holds none.`
}
