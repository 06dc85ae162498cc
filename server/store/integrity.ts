import { stat } from 'node:fs/promises'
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
