import type { CgiLimits } from './script.ts'

export const CGI_IS_OFF = 'CGI is off unless "hostyard serve" is given --allow-cgi.'
export const USUAL_CGI_LIMITS: CgiLimits = { concurrency: 16, time: 60_000, user: null }

let limits: CgiLimits | null = null

/**
 * Allows CGI in this process, or with null forbids it. No config can, so that whoever may edit the
 * config can't run programs by that alone. Call it before anything is compiled.
 */
export function setCgiLimits(given: CgiLimits | null): void {
  limits = given
}

export function cgiLimits(): CgiLimits | null {
  return limits
}

export function isCgiHandler(name: string): boolean {
  return name === 'cgi-script' || name === 'application/x-httpd-cgi'
}
