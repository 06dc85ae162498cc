import { link, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { errorCode } from '../model/error-code.ts'
import { newId } from '../model/id.ts'

export function readIfThere(path: string): Promise<string | null> {
  return readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return null
    throw error
  })
}

async function staged(path: string, text: string): Promise<string> {
  const beside = `${path}.${newId()}.new`
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
  await writeFile(beside, text, { mode: 0o600, flush: true }).catch(async (error: unknown) => {
    await rm(beside, { force: true })
    throw error
  })
  return beside
}

/** Replaces files, for their owner alone. None changes until all are safely on the disk. */
export async function replaceFiles(texts: Record<string, string>): Promise<void> {
  const moves: [from: string, to: string][] = []
  try {
    for (const [path, text] of Object.entries(texts)) moves.push([await staged(path, text), path])
    for (const [from, to] of moves) await rename(from, to)
  } catch (error) {
    await Promise.all(moves.map(([from]) => rm(from, { force: true })))
    throw error
  }
}

/** Writes a file unless another process has done so first, and gives what it then holds. */
export async function createOnce(path: string, text: string): Promise<string> {
  const beside = await staged(path, text)
  try {
    await link(beside, path)
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error
  } finally {
    await rm(beside)
  }
  return readFile(path, 'utf8')
}
