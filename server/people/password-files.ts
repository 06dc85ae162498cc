import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { hash } from 'bcryptjs'
import type { Control } from '../control/control.ts'
import { notFound } from '../model/refusal.ts'

const ENDING = '.htpasswd'

/** That of `htpasswd -B` is 5. A visitor's every request may have to pay it. */
const BCRYPT_COST = 8

/** They lie in the data directory, so no document root can expose them. */
const folderOf = (control: Control) => join(control.dataDir, 'passwords')
const pathOf = (control: Control, name: string) => join(folderOf(control), name + ENDING)

export async function listPasswordFiles(control: Control) {
  const files = await readdir(folderOf(control)).catch(whenMissing([]))
  const names = files.filter((file) => file.endsWith(ENDING)).sort()
  return Promise.all(names.map((file) => describe(control, file.slice(0, -ENDING.length))))
}

export async function setPasswordUser(
  control: Control,
  name: string,
  user: string,
  password: string,
) {
  // Apache knows bcrypt by the prefix $2y$, which names the same algorithm as $2b$.
  const line = `${user}:${(await hash(password, BCRYPT_COST)).replace(/^\$2b\$/, '$$2y$$')}`
  return rewrite(control, name, (lines) => {
    const index = lines.findIndex((old) => userOf(old) === user)
    return index < 0 ? [...lines, line] : lines.with(index, line)
  })
}

export function removePasswordUser(control: Control, name: string, user: string) {
  return rewrite(control, name, (lines) => {
    const kept = lines.filter((line) => userOf(line) !== user)
    if (kept.length === lines.length) throw notFound(`user ${user} in the password file ${name}`)
    return kept
  })
}

export async function deletePasswordFile(control: Control, name: string): Promise<void> {
  const removed = await control.inTurn(() => rm(pathOf(control, name)).catch(whenMissing(null)))
  if (removed === null) throw notFound(`password file ${name}`)
  await control.filesChanged('passwords')
}

async function rewrite(control: Control, name: string, change: (lines: string[]) => string[]) {
  await control.inTurn(async () => {
    const path = pathOf(control, name)
    const text = change(await linesOf(path))
      .map((line) => `${line}\n`)
      .join('')
    await mkdir(dirname(path), { recursive: true })
    // A worker must never read half a file.
    await writeFile(`${path}.new`, text, { mode: 0o640, flush: true })
    await rename(`${path}.new`, path)
  })
  await control.filesChanged('passwords')
  return describe(control, name)
}

async function describe(control: Control, name: string) {
  const path = pathOf(control, name)
  return { name, path, users: (await linesOf(path)).flatMap((line) => userOf(line) ?? []) }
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
