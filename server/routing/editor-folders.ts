import { readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'

/** The folders in which editors may name files. */
export interface EditorFolders {
  /** As an admin wrote them. */
  named: string[]
  /** Where those led when they were loaded, so that a link made later moves none. */
  real: string[]
}

export const NO_EDITOR_FOLDERS: EditorFolders = { named: [], real: [] }

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`)
}

export function startsInEditorFolder(folders: EditorFolders, path: string): boolean {
  const holds = (folder: string) => isWithin(path, folder)
  return folders.named.some(holds) || folders.real.some(holds)
}

/** Whether a path starts in an editors' folder, and by a symlink or `..` ends outside them all. */
export function leavesEditorFolders(
  folders: EditorFolders,
  path: string,
  realPath: string,
): boolean {
  return (
    startsInEditorFolder(folders, path) &&
    !folders.real.some((folder) => isWithin(realPath, folder))
  )
}

const MOST_LINKS = 40

function linkTarget(path: string): string | null {
  try {
    return readlinkSync(path)
  } catch {
    return null
  }
}

/** Where an absolute path leads through every symlink, even one whose target isn't there yet. */
export function realPathOf(path: string, links = 0): string {
  try {
    return realpathSync.native(path)
  } catch {
    if (dirname(path) === path) return path
    const folder = realPathOf(dirname(path), links)
    const target = links < MOST_LINKS ? linkTarget(path) : null
    if (target === null) return join(folder, basename(path))
    return realPathOf(isAbsolute(target) ? target : `${folder}/${target}`, links + 1)
  }
}
