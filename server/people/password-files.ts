import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join, normalize } from 'node:path'
import { hash } from 'bcryptjs'
import { vhostRef } from '../analysis/answers.ts'
import type { Announcer } from '../deployment/announcer.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import type { Credit } from '../model/caller.ts'
import { isNamed, walkDirectives } from '../model/directive.ts'
import { sitesInWords, type FileChange, type UsingSites } from '../model/file-change.ts'
import { invalid, notFound, Refusal } from '../model/refusal.ts'
import type { Database } from '../store/database.ts'
import { recordFileChange } from '../store/file-changes.ts'
import { serial } from '../model/serial.ts'

const ENDING = '.htpasswd'

/** That of `htpasswd -B` is 5. A visitor's every request may have to pay it. */
const BCRYPT_COST = 8

type Options = Credit & { dryRun?: boolean }

/** Null is a file that isn't there. */
type Lines = string[] | null

/** What a change did to a file. It holds only the lines that differ, so an undo leaves the others. */
interface LineChange {
  removed: string[]
  added: string[]
  created: boolean
}

/** The files of visitors' passwords. They lie in the data directory, so no root can expose them. */
export class PasswordFiles {
  private readonly inTurn = serial()
  private readonly folder: string

  constructor(
    private readonly database: Database,
    private readonly stored: StoredConfig,
    private readonly announcer: Announcer,
  ) {
    this.folder = join(database.dataDir, 'passwords')
  }

  async list() {
    const files = await readdir(this.folder).catch(whenMissing([]))
    const names = files.flatMap((file) =>
      file.endsWith(ENDING) ? file.slice(0, -ENDING.length) : [],
    )
    const sitesOf = this.usage()
    return Promise.all(
      names.sort().map(async (name) => this.describe(name, await this.read(name), sitesOf(name))),
    )
  }

  /** Gives a way to look up the sites that name a file. It doesn't read .htaccess files. */
  usage(): (name: string) => UsingSites {
    const byPath = new Map<string, UsingSites>()
    for (const vhost of [null, ...this.stored.vhosts]) {
      const paths = new Set<string>()
      for (const { directive } of walkDirectives((vhost ?? this.stored.table.main).directives)) {
        if (isNamed(directive, 'AuthUserFile')) paths.add(normalize(directive.args[0] ?? ''))
      }
      for (const path of paths) {
        const sites = byPath.get(path) ?? []
        sites.push(vhost && vhostRef(vhost))
        byPath.set(path, sites)
      }
    }
    return (name) => byPath.get(this.pathOf(name)) ?? []
  }

  /** Makes a file that no site uses yet, so that it changes no answer. */
  async create(name: string, user: string, password: string, options: Options) {
    const line = await lineFor(user, password)
    return this.rewrite(name, options, (lines, sites) => {
      if (!lines && sites.length === 0) return [[line], `Create ${name}, with the user ${user}`]
      const used = sites.length > 0 ? `, used by ${sitesInWords(sites)}` : ''
      const message = `There is already a password file named ${name}${used}. Choose another name.`
      throw invalid([{ field: 'name', message }])
    })
  }

  async setUser(name: string, user: string, password: string, options: Options) {
    const line = await lineFor(user, password)
    return this.rewrite(name, options, (lines) => {
      const index = lines?.findIndex((old) => userOf(old) === user) ?? -1
      return lines && index >= 0
        ? [lines.with(index, line), `Change the password of ${user} in ${name}`]
        : [[...(lines ?? []), line], `Add ${user} to ${name}`]
    })
  }

  removeUser(name: string, user: string, options: Options) {
    return this.rewrite(name, options, (lines) => {
      if (!lines?.some((line) => userOf(line) === user)) {
        throw notFound(`user ${user} in the password file ${name}`)
      }
      return [lines.filter((line) => userOf(line) !== user), `Remove ${user} from ${name}`]
    })
  }

  async delete(name: string, options: Options): Promise<void> {
    await this.rewrite(name, options, (lines) => {
      if (!lines) throw notFound(`password file ${name}`)
      return [null, `Delete the password file ${name}`]
    })
  }

  /** Takes one change back, and keeps what has been done to other users since. */
  async undo({ name, message }: FileChange, undo: unknown, options: Options): Promise<void> {
    const { removed, added, created } = undo as LineChange
    await this.rewrite(name, options, (lines, sites) => {
      const kept = without(lines ?? [], added)
      const present = new Set(kept.map(userOf))
      const clashes = removed.filter((line) => userOf(line) && present.has(userOf(line)))
      const [changed] = [...without(added, lines ?? []), ...clashes]
      if (changed !== undefined) {
        const cause = `${userOf(changed) ?? 'A line'} in ${name} has been changed since.`
        throw new Refusal('stale', `${cause} Nothing was changed.`)
      }
      // A site whose password file is missing answers 500.
      const isGone = created && kept.length === 0 && sites.length === 0
      return [isGone ? null : [...kept, ...removed], `Undo: ${message}`]
    })
  }

  private async rewrite(
    name: string,
    { dryRun, ...credit }: Options,
    change: (lines: Lines, sites: UsingSites) => [after: Lines, message: string],
  ) {
    const file = await this.inTurn(async () => {
      const [before, sites] = [await this.read(name), this.usage()(name)]
      const [after, message] = change(before, sites)
      const undo: LineChange = {
        removed: without(before ?? [], after ?? []),
        added: without(after ?? [], before ?? []),
        created: before === null,
      }
      const record = { kind: 'password-file', name, ...credit, message, undo } as const
      if (!dryRun) await recordFileChange(this.database, record, () => this.write(name, after))
      return this.describe(name, after, sites)
    })
    if (!dryRun) await this.announcer.filesChanged('passwords')
    return file
  }

  private async read(name: string): Promise<Lines> {
    const text = await readFile(this.pathOf(name), 'utf8').catch(whenMissing(null))
    return text?.split('\n').filter(Boolean) ?? null
  }

  private async write(name: string, lines: Lines): Promise<void> {
    const path = this.pathOf(name)
    if (!lines) return rm(path, { force: true })
    await mkdir(this.folder, { recursive: true })
    // A worker must never read half a file.
    const text = lines.map((line) => `${line}\n`).join('')
    await writeFile(`${path}.new`, text, { mode: 0o640, flush: true })
    await rename(`${path}.new`, path)
  }

  private describe(name: string, lines: Lines, sites: UsingSites) {
    const users = lines?.flatMap((line) => userOf(line) ?? []) ?? []
    return { name, path: this.pathOf(name), users, sites }
  }

  private pathOf(name: string): string {
    return join(this.folder, name + ENDING)
  }
}

async function lineFor(user: string, password: string): Promise<string> {
  // Apache knows bcrypt by the prefix $2y$, which names the same algorithm as $2b$.
  return `${user}:${(await hash(password, BCRYPT_COST)).replace(/^\$2b\$/, '$$2y$$')}`
}

function without(lines: string[], others: string[]): string[] {
  const dropped = new Set(others)
  return lines.filter((line) => !dropped.has(line))
}

function userOf(line: string): string | undefined {
  return /^([^#:][^:]*):/.exec(line)?.[1]
}

function whenMissing<Value>(value: Value) {
  return (error: NodeJS.ErrnoException): Value => {
    if (error.code === 'ENOENT') return value
    throw error
  }
}
