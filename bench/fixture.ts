import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** A request, and the size of a right answer's body. */
export interface Page {
  path: string
  bytes: number
}

export const PAGES = {
  small: { path: '/small.html', bytes: 1024 },
  large: { path: '/large.bin', bytes: 2 ** 20 },
  script: { path: '/small.php', bytes: 1024 },
  rewritten: { path: '/posts/hello', bytes: 1024 },
  proxied: { path: '/app/small.html', bytes: 1024 },
  cached: { path: '/cached/small.html', bytes: 1024 },
} satisfies Record<string, Page>

/** Sites `0` to `count - 1`, which each contender puts into a config of its own kind. */
export interface Fixture {
  /** Holds the document roots and the certificates. */
  www: string
  count: number
  /** How many document roots the sites share. By default each has its own. */
  roots?: number
  /** Sites are asked for by a name that only their wildcard alias matches. */
  wildcard?: boolean
  log?: 'shared' | 'each'
  large?: boolean
  /** A path that names no file is rewritten to the small page. */
  rewrite?: boolean
  /** The port of the upstream behind `/app/`. */
  proxy?: number
  /** The port of the upstream behind `/cached/`. */
  cache?: number
  /** The socket of PHP-FPM. */
  php?: string
  tls?: boolean
  /** With `tls`, a second port that takes it, so that the first stays plain. */
  httpsPort?: number
  /** The site that an edit gave the root of another. */
  moved?: Move
}

export interface Move {
  site: number
  owner: number
}

const HTACCESS = `RewriteEngine On
RewriteCond %{REQUEST_FILENAME} !-f
RewriteRule ^ small.html [L]
`

/** `load.lua` spells the same names. */
export const hostOf = (site: number) => `site${site}.test`
export const prefixOf = ({ wildcard }: Fixture) => (wildcard ? 'www.' : '')
export const bodyOf = (site: number, { bytes }: Page) => `${hostOf(site)} `.padEnd(bytes, '.')
export const eachSite = <T>({ count }: Fixture, make: (site: number) => T) =>
  Array.from({ length: count }, (_, site) => make(site))

/** The site whose files `site` serves. */
export function ownerOf({ moved, roots, count }: Fixture, site: number): number {
  return moved?.site === site ? moved.owner : site % (roots ?? count)
}

export const rootOf = (fixture: Fixture, site: number) =>
  join(fixture.www, hostOf(ownerOf(fixture, site)))

export function writeRoots(fixture: Fixture): void {
  const pages = [PAGES.small]
  if (fixture.large) pages.push(PAGES.large)
  if (fixture.php) pages.push(PAGES.script)
  for (let site = 0; site < (fixture.roots ?? fixture.count); site++) {
    const root = rootOf(fixture, site)
    mkdirSync(root, { recursive: true })
    if (fixture.rewrite) writeFileSync(join(root, '.htaccess'), HTACCESS)
    for (const page of pages) {
      const file = join(root, page.path)
      if (!existsSync(file)) writeFileSync(file, bodyOf(site, page))
    }
  }
}
