import { writeFileSync } from 'node:fs'
import { unusedPort } from '../../test/support/unused-port.ts'
import { pairOf } from '../certificates.ts'
import { eachSite, hostOf, PAGES, rootOf, type Fixture } from '../fixture.ts'
import type { Contender, Seat } from './contender.ts'

function handlersOf(fixture: Fixture, site: number): object[] {
  const root = rootOf(fixture, site)
  const files = { handler: 'file_server', root }
  const proxyTo = (dial: string, transport: object) => ({
    handler: 'reverse_proxy',
    upstreams: [{ dial }],
    transport,
  })
  if (fixture.php) {
    return [proxyTo(`unix/${fixture.php}`, { protocol: 'fastcgi', root, split_path: ['.php'] })]
  }
  if (fixture.proxy) {
    const transport = { protocol: 'http', keep_alive: { max_idle_conns_per_host: 64 } }
    const strip = { handler: 'rewrite', strip_path_prefix: '/app' }
    return [strip, proxyTo(`127.0.0.1:${fixture.proxy}`, transport)]
  }
  if (!fixture.rewrite) return [files]
  const match = [{ not: [{ file: { root } }] }]
  const handle = [{ handler: 'rewrite', uri: PAGES.small.path }]
  return [{ handler: 'subroute', routes: [{ match, handle }] }, files]
}

function configOf({ fixture, port, folder }: Seat, admin: string): object {
  const server = {
    listen: [`127.0.0.1:${port}`],
    protocols: ['h1', 'h2'],
    automatic_https: { disable: true },
    tls_connection_policies: fixture.tls && [{}],
    logs: fixture.log && {},
    routes: eachSite(fixture, (site) => ({
      match: [{ host: [hostOf(site), ...(fixture.wildcard ? [`*.${hostOf(site)}`] : [])] }],
      handle: handlersOf(fixture, site),
      terminal: true,
    })),
  }
  const writer = { output: 'file', filename: `${folder}/access.log`, roll: false }
  const access = fixture.log && { writer, include: ['http.log.access'] }
  const pairs = fixture.tls ? eachSite(fixture, (site) => pairOf(fixture, site)) : []
  return {
    admin: { listen: admin, config: { persist: false } },
    logging: { logs: { default: { level: 'ERROR' }, access } },
    storage: { module: 'file_system', root: folder },
    apps: {
      http: { servers: { bench: server } },
      tls: { certificates: { load_files: pairs }, disable_ocsp_stapling: true },
    },
  }
}

/** Debian's Caddy with no automatic HTTPS and no OCSP, so that it contacts nobody. */
export const caddy: Contender = {
  name: 'Caddy',
  versionCommand: ['caddy', 'version'],
  lacks: ({ cache }) => cache !== undefined,
  async prepare(seat) {
    const { folder, fixture } = seat
    const admin = `127.0.0.1:${await unusedPort()}`
    writeFileSync(`${folder}/caddy.json`, JSON.stringify(configOf(seat, admin)))
    const homes = [`XDG_CONFIG_HOME=${folder}`, `XDG_DATA_HOME=${folder}`]
    return {
      command: ['env', ...homes, 'caddy', 'run', '--config', `${folder}/caddy.json`],
      stage: ({ site, owner }) =>
        Promise.resolve(async () => {
          const path = `/config/apps/http/servers/bench/routes/${site}/handle/0/root`
          const response = await fetch(`http://${admin}${path}`, {
            method: 'PATCH',
            headers: { 'Content-Type': 'application/json', Origin: `http://${admin}` },
            body: JSON.stringify(rootOf(fixture, owner)),
            signal: AbortSignal.timeout(60_000),
          })
          const answer = await response.text()
          if (!response.ok) throw new Error(`Caddy refused the edit: ${answer}`)
        }),
    }
  },
}
