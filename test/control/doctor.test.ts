import { chmodSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { Hostyard, runCli } from '../support/hostyard.ts'
import { unusedPort } from '../support/unused-port.ts'
import { listenLocally, startUpstream, type TestUpstream } from '../support/upstreams.ts'

let hostyard: Hostyard
let app: TestUpstream
let port: number

beforeAll(async () => {
  hostyard = await Hostyard.start()
  app = await startUpstream((_, response) => response.end())
  port = await unusedPort()
})
afterAll(async () => {
  app.stop()
  await hostyard.stop()
})

const load = (body: string) =>
  hostyard.load(
    `Listen 127.0.0.1:${port}\n<VirtualHost *:${port}>\nServerName a.test\n${body}\n</VirtualHost>\n`,
  )
const doctor = (...flags: string[]) =>
  hostyard.cli(['doctor', '--admin', `127.0.0.1:${hostyard.adminPort}`, ...flags])

it('passes a sound server', async () => {
  await load(`DocumentRoot ${hostyard.root('a')}\nProxyPass /app ${app.url}/`)
  const { status, stdout } = await doctor()
  expect(stdout).toContain('The server is running.')
  expect(stdout).toMatch(/ok +upstreams +Upstreams tried: 1/)
  expect(status).toBe(0)
})

it('warns of an upload that lasts five days', async () => {
  const pair = await testCertificate(['a.test'], await testAuthority('Root'), { until: 4 })
  const { body } = await hostyard.call('POST', '/certificates', { source: 'upload', ...pair })
  expect(body.state).toBe('expiring')
  await load(`SSLEngine On
    SSLCertificateFile ${body.certificateFile}
    SSLCertificateKeyFile ${body.keyFile}`)
  expect((await doctor()).stdout).toMatch(/warning: The certificate of a.test.*expires on/)
})

it('names each cause and way out, with a server and without', async () => {
  const signer = await testAuthority('Root')
  const pair = await testCertificate(['a.test'], signer, { from: -9, until: -1 })
  const key = hostyard.file('a.key', pair.key)
  chmodSync(key, 0o644)
  await load(`DocumentRoot ${hostyard.folder}/gone
    ProxyPass /app unix:${hostyard.folder}/app.sock|http://app/
    ErrorLog ${hostyard.root('logs')}
    SSLEngine On
    SSLCertificateFile ${hostyard.file('a.pem', pair.certificate)}
    SSLCertificateKeyFile ${key}`)
  const expectProblems = async (running: boolean) => {
    const { status, stdout } = await doctor('--json')
    const report = JSON.parse(stdout)
    const said = Object.fromEntries(
      report.checks.map(({ area, problems }) => [area, JSON.stringify(problems)]),
    )
    expect([status, report.ok, report.running]).toEqual([1, false, running])
    expect(said.roots).toMatch(/error.*gone, doesn't exist.*change DocumentRoot/)
    expect(said.upstreams).toMatch(/app.sock, an upstream of a.test: its socket doesn't exist/)
    expect(said.permissions).toMatch(/a.key opens it to all.*chmod.*it is a folder/)
    expect(said.certificates).toMatch(/expired on.*Renew it/)
    return said.ports
  }
  expect(await expectProblems(true)).toBe('[]')

  await hostyard.kill()
  const other = createServer()
  await listenLocally(other, port)
  const ports = await expectProblems(false).finally(() => other.close())
  expect(ports).toContain(`Can't listen on 127.0.0.1:${port}: another program is using that port`)
})

it("reports a data directory that can't be opened", async () => {
  const data = join(hostyard.file('plain', ''), 'data')
  const { status, stdout } = await runCli(['doctor', '--data', data])
  expect(stdout).toMatch(/FAIL permissions.*\n.*Can't use .* as the data directory/)
  expect(status).toBe(1)
})
