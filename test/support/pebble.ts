import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Agent, request } from 'undici'
import { testAuthority, testCertificate } from './certificates.ts'
import { isRefused } from './raw-http.ts'
import { unusedPort } from './unused-port.ts'

const BINARY = '/usr/bin/pebble'

/** Why a test that needs Pebble is skipped. In CI it never is, and so fails. */
export const withoutPebble = !existsSync(BINARY) && !process.env.CI

export type Pebble = Awaited<ReturnType<typeof startPebble>>

/**
 * Debian's test authority on loopback, with validation on. It asks a DNS responder of its own, in
 * which every name is 127.0.0.1 until a test says otherwise, and checks HTTP-01 on `httpPort`.
 */
export async function startPebble(httpPort: number, settings: object = {}) {
  if (!existsSync(BINARY)) throw new Error('This test needs Pebble. Install the pebble package.')
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-pebble-'))
  const file = (name: string, text: string, mode = 0o600) => {
    writeFileSync(join(folder, name), text, { mode })
    return join(folder, name)
  }
  const ports = await Promise.all([unusedPort(), unusedPort(), unusedPort(), unusedPort()])
  const [acme, management, dns, dnsManagement] = ports.map((port) => `127.0.0.1:${port}`)
  const ca = await testAuthority('Directory root')
  const own = await testCertificate(['127.0.0.1'], ca)
  const pebble = {
    listenAddress: acme,
    managementListenAddress: management,
    certificate: file('cert.pem', own.certificate),
    privateKey: file('key.pem', own.key),
    httpPort,
    tlsPort: httpPort,
    ...settings,
  }
  const dnsOnly = ['-http01=', '-https01=', '-tlsalpn01=', '-defaultIPv6=']
  const env = { PEBBLE_VA_NOSLEEP: '1', PEBBLE_AUTHZREUSE: '0' }
  const config = file('pebble.json', JSON.stringify({ pebble }))
  const children = [
    spawn(`${BINARY}-challtestsrv`, [...dnsOnly, `-dns01=${dns}`, `-management=${dnsManagement}`]),
    spawn(BINARY, [`-config=${config}`, `-dnsserver=${dns}`], { env }),
  ]
  const closed = children.map((child) => once(child, 'close'))
  let log = ''
  for (const { stdout, stderr } of children) {
    for (const stream of [stdout, stderr]) stream.on('data', (text) => (log += text))
  }
  const dispatcher = new Agent({ connect: { ca: ca.certificate } })
  async function stop() {
    for (const child of children) child.kill()
    await Promise.all([...closed, dispatcher.destroy()])
    rmSync(folder, { recursive: true, force: true })
  }
  for (const port of ports) {
    for (let tries = 0; await isRefused({ port }); tries++) {
      if (tries > 1000 || children.some(({ exitCode }) => exitCode !== null)) {
        await stop()
        throw new Error(`Pebble did not start:\n${log}`)
      }
      await sleep(20)
    }
  }
  const tellDns = (path: string, json: object) =>
    fetch(`http://${dnsManagement}/${path}`, { method: 'POST', body: JSON.stringify(json) })
  const hook = `#!/bin/sh
echo "$1 $2" >> ${folder}/hook.log
[ "$1" = add ] && path=set-txt || path=clear-txt
exec curl -sS --noproxy '*' -d "{\\"host\\": \\"$2.\\", \\"value\\": \\"$3\\"}" http://${dnsManagement}/$path
`
  return {
    /** The body of `PUT /certificate-authority`. */
    choice: {
      directoryUrl: `https://${acme}/dir`,
      acceptTerms: true,
      caCertificate: ca.certificate,
    },
    caFile: file('ca.pem', ca.certificate),
    /** For `--dns-hook`. It notes each call in `hookLog`. */
    dnsHook: file('hook.sh', hook, 0o700),
    hookLog: join(folder, 'hook.log'),
    /** The root behind what it issues. */
    root: await (await request(`https://${management}/roots/0`, { dispatcher })).body.text(),
    log: () => log,
    point: (name: string, ip: string) => tellDns('add-a', { host: name, addresses: [ip] }),
    unpoint: (name: string) => tellDns('clear-a', { host: name }),
    /** With false, a name that isn't pointed anywhere has no address. */
    resolveAll: (all: boolean) => tellDns('set-default-ipv4', { ip: all ? '127.0.0.1' : '' }),
    stop,
  }
}
