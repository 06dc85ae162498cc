import { readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'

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
