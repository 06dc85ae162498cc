import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { hash } from 'bcryptjs'
import type { Announcer } from '../deployment/announcer.ts'
import { serial } from '../store/serial.ts'
import { notFound } from '../model/refusal.ts'

const ENDING = '.htpasswd'

/** That of `htpasswd -B` is 5. A visitor's every request may have to pay it. */
const BCRYPT_COST = 8

/** The files of visitors' passwords. They lie in the data directory, so no root can expose them. */
export class PasswordFiles {
  private readonly inTurn = serial()
  private readonly folder: string

  constructor(
    dataDir: string,
    private readonly announcer: Announcer,
  ) {
    this.folder = join(dataDir, 'passwords')
  }

  async list() {
    const files = await readdir(this.folder).catch(whenMissing([]))
    const names = files.filter((file) => file.endsWith(ENDING)).sort()
    return Promise.all(names.map((file) => this.describe(file.slice(0, -ENDING.length))))
  }

  async setUser(name: string, user: string, password: string) {
    // Apache knows bcrypt by the prefix $2y$, which names the same algorithm as $2b$.
    const line = `${user}:${(await hash(password, BCRYPT_COST)).replace(/^\$2b\$/, '$$2y$$')}`
    return this.rewrite(name, (lines) => {
      const index = lines.findIndex((old) => userOf(old) === user)
      return index < 0 ? [...lines, line] : lines.with(index, line)
    })
  }

  removeUser(name: string, user: string) {
    return this.rewrite(name, (lines) => {
      const kept = lines.filter((line) => userOf(line) !== user)
      if (kept.length === lines.length) throw notFound(`user ${user} in the password file ${name}`)
      return kept
    })
  }

  async delete(name: string): Promise<void> {
    const removed = await this.inTurn(() => rm(this.pathOf(name)).catch(whenMissing(null)))
    if (removed === null) throw notFound(`password file ${name}`)
    await this.announcer.filesChanged('passwords')
  }

  private async rewrite(name: string, change: (lines: string[]) => string[]) {
    await this.inTurn(async () => {
      const path = this.pathOf(name)
      const text = change(await linesOf(path))
        .map((line) => `${line}\n`)
        .join('')
      await mkdir(dirname(path), { recursive: true })
      // A worker must never read half a file.
      await writeFile(`${path}.new`, text, { mode: 0o640, flush: true })
      await rename(`${path}.new`, path)
    })
    await this.announcer.filesChanged('passwords')
    return this.describe(name)
  }

  private async describe(name: string) {
    const path = this.pathOf(name)
    return { name, path, users: (await linesOf(path)).flatMap((line) => userOf(line) ?? []) }
  }

  private pathOf(name: string): string {
    return join(this.folder, name + ENDING)
  }
}

async function linesOf(path: string): Promise<string[]> {
  return (await readFile(path, 'utf8').catch(whenMissing(''))).split('\n').filter(Boolean)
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
