import { chmodSync } from 'node:fs'
import { expect } from 'vitest'
import { startApache } from '../support/apache.ts'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { Hostyard } from '../support/hostyard.ts'
import { phpHandler, startPhpFpm } from '../support/php-fpm.ts'
import { rawRequest } from '../support/raw-http.ts'
import { tlsRequest } from '../support/tls-client.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

export const KINDS = ['static', 'app', 'located', 'php', 'secure']

const PHP = `<?php header('X-Frame-Options: SAMEORIGIN'); header('X-Origin: yes'); echo 'php ', $_SERVER['REQUEST_URI'];`

/**
 * A real server, with what five kinds of site need: `static`, `app`, an app that a `<Location>`
 * passes to, `php`, and a static one that redirects to HTTPS.
 */
export async function startKinds() {
  const [hostyard, fpm, app] = await Promise.all([
    Hostyard.start(),
    startPhpFpm(),
    startUpstream((request, response) => {
      response.writeHead(200, { 'X-Frame-Options': 'SAMEORIGIN', 'X-Origin': 'yes' })
      response.end(`app ${request.url}`)
    }),
  ])
  chmodSync(hostyard.folder, 0o755)
  const ports = { plain: await unusedPort(), secure: await unusedPort() }
  for (const folder of ['', 'admin/', 'shop/']) {
    hostyard.file(`www/${folder}index.html`, `page /${folder}`)
    hostyard.file(`php/${folder}index.php`, PHP)
  }
  hostyard.file('www/sorry.html', 'sorry')
  hostyard.file('php/sorry.html', 'sorry')
  hostyard.file('manual/index.html', 'manual')
  const users = hostyard.file('users', 'bo:{SHA}CEo1Ae3vaEXy8eQZjsOiuBz1xrw=\n')
  const pair = await testCertificate(['*.test'], await testAuthority('Root'))
  const tls = `SSLEngine On\nSSLCertificateFile ${hostyard.file('site.crt', pair.certificate)}\nSSLCertificateKeyFile ${hostyard.file('site.key', pair.key)}`
  const www = `DocumentRoot ${hostyard.folder}/www`
  const bodies = {
    static: www,
    app: `ProxyPass / ${app.url}/`,
    located: `<Location />\nProxyPass ${app.url}/\n</Location>`,
    php: `DocumentRoot ${hostyard.folder}/php\nDirectoryIndex index.php index.html\n${phpHandler(fpm.unix)}`,
    secure: `${www}\n${tls}\nHTTPSPort ${ports.secure}\nHTTPSRedirect On`,
  }

  function site(kind: string, name = `${kind}.test`, ip = '*', more = '') {
    const addresses = `${ip}:${ports.plain}${kind === 'secure' ? ` ${ip}:${ports.secure}` : ''}`
    return `<VirtualHost ${addresses}>\nServerName ${name}\n${bodies[kind]}\n${more}\n</VirtualHost>`
  }

  async function call(method: string, path: string, body?: unknown) {
    const answer = await hostyard.call(method, path, body)
    expect(answer.status, JSON.stringify(answer.body)).toBeLessThan(300)
    return answer.body
  }

  /** Replaces the config with these vhosts, and gives them by name. */
  async function load(...vhosts: string[]) {
    const listen = Object.values(ports).map((port) => `Listen 127.0.0.1:${port}`)
    await hostyard.load([...listen, ...vhosts].join('\n'))
    const { items } = await call('GET', '/vhosts?limit=1000')
    return Object.fromEntries(items.map((one) => [one.serverName, one]))
  }

  /** Runs Apache on the export, on ports of its own, for as long as `use` takes. */
  async function withApache(use: (on: typeof ports) => Promise<void>) {
    const own = { plain: await unusedPort(), secure: await unusedPort() }
    const config = (await hostyard.export())
      .replaceAll(new RegExp(`:${ports.plain}\\b`, 'g'), `:${own.plain}`)
      .replaceAll(new RegExp(`:${ports.secure}\\b`, 'g'), `:${own.secure}`)
    const apache = await startApache({ config })
    await use(own).finally(() => apache.stop())
  }

  async function stop() {
    app.stop()
    await Promise.all([hostyard.stop(), fpm.stop()])
  }

  const apply = (edits) => call('POST', '/changes', { edits })
  return { hostyard, fpm, app, ports, users, tls, www, site, call, load, apply, withApache, stop }
}

export type Kinds = Awaited<ReturnType<typeof startKinds>>

/** A request to a site, over HTTPS if its name starts with `secure`. */
export async function visit(ports: Kinds['ports'], name: string, target = '/') {
  return name.startsWith('secure')
    ? tlsRequest({ port: ports.secure, sni: name, target })
    : rawRequest({ port: ports.plain, host: name, target })
}

export const failures = (checks) =>
  checks.filter(({ outcome }) => outcome === 'fails').map(({ message }) => message)
