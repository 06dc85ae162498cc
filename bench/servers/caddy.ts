import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pairOf } from '../certificates.ts'
import { hostOf, rootOf } from '../fixture.ts'
import { startServer } from '../processes.ts'
import type { Contender } from './contender.ts'

/** Debian's Caddy with no admin API, no automatic HTTPS and no OCSP, so that it contacts nobody. */
export const caddy: Contender = {
  name: 'Caddy',
  start(fixture, port) {
    const folder = join(fixture.folder, 'caddy')
    const sites = Array.from({ length: fixture.count }, (_, site) => site)
    const server = {
      listen: [`127.0.0.1:${port}`],
      protocols: ['h1', 'h2'],
      automatic_https: { disable: true },
      tls_connection_policies: fixture.tlsOf && [{}],
      routes: sites.map((site) => ({
        match: [{ host: [hostOf(site)] }],
        handle: [{ handler: 'file_server', root: rootOf(fixture, site) }],
        terminal: true,
      })),
    }
    const pairs = fixture.tlsOf ? sites.map((site) => pairOf(fixture, site)) : []
    const settings = {
      admin: { disabled: true, config: { persist: false } },
      logging: { logs: { default: { level: 'ERROR' } } },
      storage: { module: 'file_system', root: folder },
      apps: {
        http: { servers: { bench: server } },
        tls: { certificates: { load_files: pairs }, disable_ocsp_stapling: true },
      },
    }
    const config = `${folder}.json`
    writeFileSync(config, JSON.stringify(settings))
    const homes = [`XDG_CONFIG_HOME=${folder}`, `XDG_DATA_HOME=${folder}`]
    return startServer(['env', ...homes, 'caddy', 'run', '--config', config], port)
  },
}
