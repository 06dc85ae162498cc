import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Agent, request } from 'undici'
import { expect, it, onTestFinished } from 'vitest'
import { certificateAt, testAuthority, testCertificate } from '../support/certificates.ts'
import { Hostyard, runCli } from '../support/hostyard.ts'
import { folderWith } from '../support/analysis.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

async function start(...flags: string[]) {
  const hostyard = await Hostyard.start({ flags })
  onTestFinished(() => hostyard.stop())
  return hostyard
}

it('serves the dashboard with the local authority, a Secure cookie and live renewals', async () => {
  const hostyard = await start('--admin-https')
  const port = hostyard.adminPort
  const origin = `https://127.0.0.1:${port}`
  const ca = (await hostyard.cli(['certificate', 'root'])).stdout
  expect(hostyard.output).toContain(`Dashboard: ${origin}/`)

  const dispatcher = new Agent({ connect: { ca } })
  onTestFinished(() => dispatcher.destroy())
  const token = /token=([\w-]+)/.exec(hostyard.output)?.[1]
  const { headers } = await request(`${origin}/api/v1/setup`, {
    dispatcher,
    method: 'POST',
    headers: { 'Content-Type': 'application/json', Origin: origin },
    body: JSON.stringify({ token, name: 'ada', password: 'a long enough password' }),
  })
  expect(`${headers['set-cookie']}`).toMatch(/; Secure/)

  const plain = await rawRequest({ port, host: `127.0.0.1:${port}` })
  expect(plain.status).toBe(400)
  expect(plain.body.toString()).toContain('https://')

  const renewed = await hostyard.cli(['certificate', 'renew', '_dashboard', '--new-key', '--json'])
  const { fingerprint256 } = await certificateAt(port, { servername: 'localhost', ca })
  expect(fingerprint256).toBe(JSON.parse(renewed.stdout).fingerprint)
  expect((await hostyard.cli(['certificate', 'remove', '_dashboard'])).stderr).toContain(
    'The dashboard uses it',
  )
})

it('takes up files that another tool renews, and keeps the last good pair meanwhile', async () => {
  const root = await testAuthority('Root')
  const old = await testCertificate(['127.0.0.1', 'old.test'], root)
  const next = await testCertificate(['127.0.0.1', 'next.test'], root)
  const folder = folderWith({ crt: old.certificate, key: old.key })
  const hostyard = await start(
    '--admin-cert',
    join(folder, 'crt'),
    '--admin-key',
    join(folder, 'key'),
  )
  const names = async () =>
    (await certificateAt(hostyard.adminPort, { ca: root.certificate })).subjectaltname

  writeFileSync(join(folder, 'crt'), next.certificate)
  await expect
    .poll(async () => (await names()) && hostyard.output)
    .toContain('keeps its old certificate')
  expect(await names()).toContain('old.test')
  writeFileSync(join(folder, 'key'), next.key)
  await expect.poll(names).toContain('next.test')
})

it.each([
  [['--admin-cert', '/nowhere/a.crt'], "HTTPS: /nowhere/a.crt doesn't exist"],
  [['--admin-https', 'unknown'], 'unknown, which is no managed certificate'],
  [['--dns-hook', '/nowhere/hook'], 'the path of an executable file'],
])('refuses to start with %j', async (flags, says) => {
  const places = ['--admin', `127.0.0.1:${await unusedPort()}`, '--data', folderWith()]
  const { status, stderr } = await runCli(['serve', ...flags, ...places])
  expect(stderr).toContain(says)
  expect(status).not.toBe(0)
})
