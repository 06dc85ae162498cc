import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { USUAL_CGI_LIMITS } from '../directives/scripts/script.ts'
import type { CgiLimits } from '../directives/environment.ts'

const markIn = (dataDir: string) => join(dataDir, 'cgi-allowed')

/** Marks the data directory with the flags of a server that is starting. */
export function markCgi(dataDir: string, limits: CgiLimits | null): void {
  if (limits) writeFileSync(markIn(dataDir), '')
  else rmSync(markIn(dataDir), { force: true })
}

/** With no server running, a command judges CGI as the last one did. It runs no script. */
export function recallCgi(dataDir: string): CgiLimits | null {
  return existsSync(markIn(dataDir)) ? USUAL_CGI_LIMITS : null
}
