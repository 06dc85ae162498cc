import { appendFileSync, closeSync, fchownSync, openSync, readFileSync } from 'node:fs'
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { creating, digest, FILE_MODE } from './layout.ts'

// A fetch may begin before its URL is invalidated, in any process, and end after. Each server has
// a short list of its latest invalidations, so that such a response isn't stored.

const LONGEST = 16 * 1024
const EVERY_URL = '*'

const journalIn = (folder: string) => `${folder}/invalidated`
const markOf = (url: string) => digest(url).slice(0, 12)

/** Root may purge a folder of the workers' user: it follows no link there, and leaves them the file. */
function restart(folder: string): void {
  const beside = `${journalIn(folder)}.${process.pid}`
  rmSync(beside, { force: true })
  const file = openSync(beside, 'wx', FILE_MODE)
  try {
    const { uid, gid } = statSync(folder)
    if (process.getuid?.() === 0) fchownSync(file, uid, gid)
    writeFileSync(file, `${EVERY_URL} ${Date.now()}\n`)
    renameSync(beside, journalIn(folder))
  } finally {
    closeSync(file)
    rmSync(beside, { force: true })
  }
}

/** With a null URL, for all of a server's. */
export function noteInvalidation(folder: string, url: string | null): void {
  const path = journalIn(folder)
  const options = { mode: FILE_MODE }
  creating(path, () => {
    if (url === null || (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > LONGEST) {
      restart(folder)
    } else appendFileSync(path, `${markOf(url)} ${Date.now()}\n`, options)
  })
}

export function invalidatedSince(folder: string, url: string, time: number): boolean {
  const path = journalIn(folder)
  if (!statSync(path, { throwIfNoEntry: false })) return false
  const text = readFileSync(path, 'latin1')
  return [EVERY_URL, markOf(url)].some((mark) => {
    const at = text.lastIndexOf(`${mark} `)
    const noted = at < 0 ? 0 : parseInt(text.slice(at + mark.length), 10)
    // One from the future is left from before the clock was set back.
    return noted > time && noted <= Date.now()
  })
}
