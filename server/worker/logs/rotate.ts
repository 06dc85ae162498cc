import { rename, stat } from 'node:fs/promises'
import { join } from 'node:path'

const MOST_BYTES = 50 * 1024 * 1024
const GENERATIONS = 4

export function logPaths(dataDir: string): { access: string; error: string } {
  return { access: join(dataDir, 'logs/access.log'), error: join(dataDir, 'logs/error.log') }
}

/**
 * Moves a log that has outgrown its limit to `.1`, the old `.1` to `.2`, and so on, losing the
 * oldest. Only one process may call it, or two would each shift the generations.
 */
export async function rotateIfFull(path: string, mostBytes = MOST_BYTES): Promise<void> {
  const stats = await stat(path).catch(() => null)
  if (!stats || stats.size < mostBytes) return
  for (let generation = GENERATIONS; generation > 0; generation--) {
    const newer = generation === 1 ? path : `${path}.${generation - 1}`
    // A generation may not exist yet, and any other failure is tried again at the next call.
    await rename(newer, `${path}.${generation}`).catch(() => {})
  }
}
