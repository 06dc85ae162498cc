import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** A request that wrk repeats over all the sites. */
export interface Workload {
  name: string
  path: string
  /** The size of a right answer's body. */
  bytes: number
}

export const workloads: Workload[] = [{ name: 'Static 1 KiB', path: '/small.html', bytes: 1024 }]

/** Sites `0` to `count - 1`, each with a host name and a document root of its own. */
export interface Fixture {
  folder: string
  count: number
  /** Lines that every site has besides. */
  directives?: string[]
  /** The lines that turn on TLS for a site. */
  tlsOf?: (site: number) => string[]
  /** A second port of every site. */
  httpsPort?: number
}

/** `load.lua` spells the same names. */
export const hostOf = (site: number) => `site${site}.test`
export const rootOf = ({ folder }: Fixture, site: number) => join(folder, 'www', hostOf(site))
export const bodyOf = (site: number, { bytes }: Workload) => `${hostOf(site)} `.padEnd(bytes, '.')

export function createFixture(parent: string, count: number): Fixture {
  const fixture = { folder: join(parent, String(count)), count }
  for (let site = 0; site < count; site++) {
    const root = rootOf(fixture, site)
    mkdirSync(root, { recursive: true })
    for (const workload of workloads)
      writeFileSync(join(root, workload.path), bodyOf(site, workload))
  }
  return fixture
}

export function apacheConfig(fixture: Fixture, port: number): string {
  const ports = fixture.httpsPort ? [port, fixture.httpsPort] : [port]
  const vhosts = Array.from({ length: fixture.count }, (_, site) => [
    `<VirtualHost ${ports.map((one) => `*:${one}`).join(' ')}>`,
    `  ServerName ${hostOf(site)}`,
    `  DocumentRoot "${rootOf(fixture, site)}"`,
    ...(fixture.directives ?? []),
    ...(fixture.tlsOf?.(site) ?? []),
    '</VirtualHost>',
  ])
  return [...ports.map((one) => `Listen 127.0.0.1:${one}`), ...vhosts.flat(), ''].join('\n')
}
