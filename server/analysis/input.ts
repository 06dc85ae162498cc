import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/** A value that a person gave can't be used. `field` names it. */
export class InputError extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message)
  }
}

/** Somewhere that Hostyard's user can write. Root's own home is closed to PHP-FPM and to Apache. */
export function defaultSitesFolder(): string {
  return process.getuid?.() === 0 ? '/srv/sites' : join(homedir(), 'sites')
}

/** An absolute path with no final slash, or null. A `<Directory>` would read `*?[` as wildcards. */
export function parseFolder(text: string): string | null {
  const folder =
    /^\/[^\p{Cc}\u2028\u2029*?[]*$/u.test(text) && !text.includes('${') ? resolve(text) : '/'
  return folder === '/' ? null : folder
}

export const FOLDER_RULE =
  'Must be the absolute path of a folder, such as /srv/www, with no wildcard.'
