import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setCgiLimits, USUAL_CGI_LIMITS } from '../directives/scripts/cgi-switch.ts'
import type { CgiLimits } from '../directives/scripts/script.ts'

const markIn = (dataDir: string) => join(dataDir, 'cgi-allowed')

/** Takes the flags of a server that is starting, and marks the data directory with them. */
export function serveWithCgi(dataDir: string, limits: CgiLimits | null): void {
  setCgiLimits(limits)
  if (limits) writeFileSync(markIn(dataDir), '')
  else rmSync(markIn(dataDir), { force: true })
}

/** With no server running, a command judges CGI as the last one did. It runs no script. */
export function recallCgi(dataDir: string): void {
  setCgiLimits(existsSync(markIn(dataDir)) ? USUAL_CGI_LIMITS : null)
}
