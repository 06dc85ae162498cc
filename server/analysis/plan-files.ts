import { mkdir, readFile, readdir, writeFile } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, resolve } from 'node:path'
import type { Files } from '../directives/files.ts'
import type { Plan } from '../model/plan.ts'
import { InputError } from './input.ts'
import { GENERATOR_MARK, placeholderPage } from './pages.ts'

/**
 * Creates the folders and pages of a plan or a fix, and returns the pages written. An empty folder
 * gets a placeholder page. The only file ever replaced is a page that Hostyard wrote.
 */
export async function createPlanFiles(
  { folders, pages = [] }: Pick<Plan, 'folders'> & Partial<Pick<Plan, 'pages'>>,
  files: Files,
): Promise<string[]> {
  for (const path of [...folders, ...pages.map((page) => page.path)]) refuseForbidden(path, files)
  const written: string[] = []
  try {
    for (const { path, html } of pages) {
      await mkdir(dirname(path), { recursive: true })
      const existing = await readFile(path, 'utf8').catch(() => null)
      await writeFile(path, html, { flag: existing?.includes(GENERATOR_MARK) ? 'w' : 'wx' })
      written.push(path)
    }
    for (const folder of folders) {
      await mkdir(folder, { recursive: true })
      if ((await readdir(folder)).length > 0) continue
      const path = join(folder, 'index.html')
      await writeFile(path, placeholderPage(basename(folder)), { flag: 'wx' })
      written.push(path)
    }
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException
    if (!code) throw error
    const cause = CAUSES[code] ?? code
    throw new InputError('folders', `Can't create ${path}: ${cause}. Choose another folder.`)
  }
  return written
}

const CAUSES: Record<string, string> = {
  EACCES: "Hostyard's user may not write there",
  EEXIST: 'a file of that name is already there',
  ENOTDIR: 'part of that path is a file',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
}

function refuseForbidden(path: string, files: Files): void {
  if (!isAbsolute(path) || path.includes('\0')) {
    throw new InputError('folders', `${path} must be an absolute path.`)
  }
  let nearest = resolve(path)
  while (files.stat(nearest) === 'missing' && nearest !== dirname(nearest)) {
    nearest = dirname(nearest)
  }
  if (files.stat(nearest) === 'forbidden') {
    throw new InputError('folders', `Can't create ${path}: Hostyard can't serve from ${nearest}.`)
  }
}
