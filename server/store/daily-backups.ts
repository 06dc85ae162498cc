import { createHash } from 'node:crypto'
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { DailyBackupList, KeptBackup } from '../model/backup.ts'
import { errorCode } from '../model/error-code.ts'
import { DATABASE, writeArchive } from './archive.ts'
import { damageIn } from './integrity.ts'
import { backupPath } from './migrate.ts'
import { queryInThread } from './sqlite.ts'

const KEPT = 7
const DAY_MS = 86_400_000
const RETRY_MS = 3_600_000
/** A start has more urgent work. */
const FIRST_LOOK_MS = 5000
/** A timer of a whole day knows nothing of a clock that was set, or of a machine that slept. */
const LOOK_MS = 60_000

const NAME = /^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)-daily-[\da-f]{8}\.tar\.gz$/
const UNFINISHED = '.new'

/** Keeps a week of daily backups in the data directory's `backups/`, for as long as a server runs. */
export class DailyBackups {
  private failure: { message: string; at: number } | null = null
  private timer?: NodeJS.Timeout
  private running?: Promise<void>
  private readonly folder: string

  constructor(private readonly dataDir: string) {
    this.folder = join(dataDir, 'backups')
  }

  start(delay = FIRST_LOOK_MS): void {
    this.timer = setTimeout(() => {
      this.start(LOOK_MS)
      this.running ??= this.takeIfDue().finally(() => (this.running = undefined))
    }, delay).unref()
  }

  /** One in progress has its own connection, and may finish. */
  stop(): void {
    clearTimeout(this.timer)
  }

  async list(): Promise<DailyBackupList> {
    return { items: await this.kept().catch(() => []), failure: this.failure?.message ?? null }
  }

  /** Never rejects. A failure is logged, and kept for `list`. */
  async takeIfDue(): Promise<void> {
    const isWithin = (span: number, then: number) => then <= Date.now() && Date.now() < then + span
    if (this.failure && isWithin(RETRY_MS, this.failure.at)) return
    try {
      const kept = await this.kept()
      if (!kept.some(({ createdAt }) => isWithin(DAY_MS, Date.parse(createdAt)))) await this.take()
      this.failure = null
    } catch (error) {
      const cause = (error as Error).message.replace(/\.$/, '')
      const message = `The daily backup into ${this.folder} failed: ${cause}. Earlier ones are kept, and it is tried again every hour.`
      if (message !== this.failure?.message) console.error(message)
      this.failure = { message, at: Date.now() }
    }
  }

  private async take(): Promise<void> {
    const database = join(this.dataDir, DATABASE)
    const damage = await damageIn(database)
    if (damage) throw new Error(`the database is damaged (${damage})`)
    const kind = `daily-${await originOf(database)}`
    const file = `${backupPath(this.dataDir, kind)}.tar.gz`
    await mkdir(this.folder, { recursive: true, mode: 0o700 })
    try {
      await writeArchive(this.dataDir, file + UNFINISHED)
      await rename(file + UNFINISHED, file)
    } finally {
      await this.removeUnfinished()
    }
    const others = (await this.kept()).filter(
      (one) => one.file !== file && one.file.endsWith(`${kind}.tar.gz`),
    )
    for (const old of others.slice(KEPT - 1)) await rm(old.file)
  }

  /** A process that was killed may have left one too. */
  private async removeUnfinished(): Promise<void> {
    for (const name of await readdir(this.folder)) {
      const isOurs = name.endsWith(UNFINISHED) && NAME.test(name.slice(0, -UNFINISHED.length))
      if (isOurs) await rm(join(this.folder, name), { force: true })
    }
  }

  private async kept(): Promise<KeptBackup[]> {
    const names = await readdir(this.folder).catch((error: unknown) => {
      if (errorCode(error) === 'ENOENT') return []
      throw error
    })
    const newestFirst = names
      .filter((name) => NAME.test(name))
      .sort()
      .reverse()
    return Promise.all(
      newestFirst.map(async (name) => {
        const file = join(this.folder, name)
        const createdAt = name.replace(NAME, '$1-$2-$3:$4:$5')
        return { file, createdAt, size: (await stat(file)).size }
      }),
    )
  }
}

/**
 * Tells a database from one that was begun anew in its place, whose backups must not push out those
 * of the first.
 */
async function originOf(database: string): Promise<string> {
  const query = 'SELECT createdAt FROM Revision ORDER BY id LIMIT 1'
  const [begun] = await queryInThread(database, [[query]])
  if (begun === undefined) throw new Error('the database holds no config')
  return createHash('sha256').update(begun).digest('hex').slice(0, 8)
}
