import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { describeWithApache, startApache } from '../support/apache.ts'
import { certificateAt, testAuthority, testCertificate } from '../support/certificates.ts'
import { Hostyard } from '../support/hostyard.ts'
import { unusedPort } from '../support/unused-port.ts'
import { add, age, onDisk, renew, secureSite, settled } from './steps.ts'

let hostyard: Hostyard, port: number, listen: string, ca: string

beforeAll(async () => {
  hostyard = await Hostyard.start()
  port = await unusedPort()
  listen = `Listen 127.0.0.1:${port}\n`
  ca = (await hostyard.cli(['certificate', 'root'])).stdout
})
afterAll(() => hostyard.stop())

const local = (...names: string[]) => add(hostyard, { source: 'local', names })

it('issues for local names and IPs, under the root that it hands out', async () => {
  const issued = await local('App.Localhost.', 'nas', 'bücher.test', '127.0.0.1', '::1')
  expect(issued).toMatchObject({
    id: 'app.localhost',
    state: 'valid',
    names: ['app.localhost', 'nas', 'xn--bcher-kva.test', '127.0.0.1', '::1'],
    certificateFile: join(hostyard.dataDir, 'certificates/app.localhost/fullchain.pem'),
    keyFile: join(hostyard.dataDir, 'certificates/app.localhost/privkey.pem'),
  })
  await hostyard.load(listen + secureSite(port, 'app.localhost', issued))
  for (const servername of ['app.localhost', 'nas', undefined]) {
    expect((await certificateAt(port, { servername, ca })).fingerprint256).toBe(issued.fingerprint)
  }
})

it.each(['../up', 'a b', '*', 'a.*.test', '*.com', 'a..test', '-a.test', '1.2.3', ''])(
  'refuses the name "%s"',
  async (name) => {
    const { body } = await hostyard.call('POST', '/certificates', {
      source: 'local',
      names: [name],
    })
    expect(body).toMatchObject({ status: 422, errors: [{ field: 'names.0' }] })
  },
)

it('gives the same certificate for the same wish, and another folder for another', async () => {
  const first = await local('twice.test')
  expect(await local('twice.test')).toMatchObject({ id: first.id, fingerprint: first.fingerprint })
  expect((await local('twice.test', 'more.test')).id).toBe('twice.test-2')
})

it("follows its site's names, and isn't deleted from under it", async () => {
  const issued = await local('old.test')
  await hostyard.load(listen + secureSite(port, 'old.test', issued))
  const [site] = (await settled(hostyard, issued.id)).sites
  await hostyard.call('PATCH', `/vhosts/${site?.id}`, {
    serverName: 'new.test',
    serverAliases: ['*.new.test', 'w?.new.test'],
  })
  await expect
    .poll(() => certificateAt(port, { servername: 'new.test', ca }))
    .toMatchObject({ subjectaltname: 'DNS:new.test, DNS:*.new.test' })

  const refused = await hostyard.call('DELETE', `/certificates/${issued.id}`)
  expect(refused.body).toMatchObject({
    status: 422,
    detail: expect.stringContaining('new.test uses it'),
  })
  await hostyard.load(listen)
  expect((await hostyard.call('DELETE', `/certificates/${issued.id}`)).status).toBe(204)
  expect(readdirSync(join(hostyard.dataDir, 'certificates'))).not.toContain(issued.id)
})

it('keeps its key through a renewal, unless asked for a new one', async () => {
  const issued = await local('keyed.test')
  const key = () => readFileSync(issued.keyFile, 'utf8')
  const first = key()
  expect((await renew(hostyard, issued.id)).fingerprint).not.toBe(issued.fingerprint)
  expect(key()).toBe(first)
  await hostyard.cli(['certificate', 'renew', issued.id, '--new-key'])
  expect(key()).not.toBe(first)
  expect(await settled(hostyard, issued.id)).toMatchObject({ state: 'valid', trouble: null })
})

it('at a start, renews what is due and replaces what is lost', async () => {
  const [due, lost, young] = [
    await local('due.test'),
    await local('lost.test'),
    await local('young.test'),
  ]
  await hostyard.kill()
  age(due)
  rmSync(lost.keyFile)
  await hostyard.serve()
  await expect.poll(() => onDisk(due).fingerprint256).not.toBe(due.fingerprint)
  await expect.poll(() => settled(hostyard, lost.id)).toMatchObject({ state: 'valid' })
  expect(onDisk(young).fingerprint256).toBe(young.fingerprint)
})

it('serves an upload with its chain, and then its replacement', async () => {
  const root = await testAuthority('Root')
  const middle = await testAuthority('Middle', root)
  const upload = async (...flags: string[]) => {
    const { certificate, key } = await testCertificate(['own.test'], middle)
    const files = [hostyard.file('own.crt', certificate), hostyard.file('own.key', key)]
    const chain = ['--chain', hostyard.file('chain.crt', middle.certificate)]
    return JSON.parse(
      (await hostyard.cli(['certificate', 'upload', ...files, ...chain, '--json', ...flags]))
        .stdout,
    )
  }
  const served = async () =>
    (await certificateAt(port, { servername: 'own.test', ca: root.certificate })).fingerprint256
  const first = await upload()
  await hostyard.load(listen + secureSite(port, 'own.test', first))
  expect(await served()).toBe(first.fingerprint)
  const second = await upload('--replace', first.id)
  expect(second).toMatchObject({
    certificateFile: first.certificateFile,
    issuer: 'Hostyard Middle',
  })
  await expect.poll(served).toBe(second.fingerprint)
  expect((await hostyard.call('POST', `/certificates/${first.id}/renew`)).status).toBe(422)
})

it('refuses a replacement that would break a site, unless forced, and takes it back', async () => {
  const root = await testAuthority('Root')
  const first = await add(hostyard, {
    source: 'upload',
    ...(await testCertificate(['mine.test'], root)),
  })
  await hostyard.load(listen + secureSite(port, 'mine.test', first))
  const served = async () =>
    (await certificateAt(port, { servername: 'mine.test', ca: root.certificate })).fingerprint256
  const other = await testCertificate(['other.test'], root)
  const path = `/certificates/${first.id}`
  expect((await hostyard.call('PUT', path, other)).body).toMatchObject({
    status: 409,
    code: 'breaks-sites',
    errors: [{ message: 'This breaks mine.test: browsers would refuse mine.test.' }],
  })
  expect(await served()).toBe(first.fingerprint)

  const forced = await hostyard.call('PUT', `${path}?force`, other)
  expect(forced.body).toMatchObject({ state: 'mismatched', uncovered: ['mine.test'] })
  expect((await hostyard.cli(['certificate', 'undo', first.id])).stdout).toMatch(/State: +valid/)
  await expect.poll(served).toBe(first.fingerprint)
  const [last] = (await hostyard.call('GET', `/file-changes?name=${first.id}`)).body.items
  expect(last).toMatchObject({ author: 'command line', sites: [{ label: 'mine.test' }] })
  expect((await hostyard.call('POST', `/file-changes/${last.id}/undo`)).status).toBe(409)
})

it('refuses to take off a name that a site answers to, by a wildcard alias too', async () => {
  const names = ['n.test', 'x.n.test', 'spare.test']
  const issued = await add(hostyard, { source: 'local', names, follow: false })
  await hostyard.load(listen + secureSite(port, 'n.test', issued, 'ServerAlias *.n.test'))
  const path = `/certificates/${issued.id}`
  const setNames = (...args: string[]) => hostyard.cli(['certificate', 'names', issued.id, ...args])
  expect(await setNames('n.test')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('This breaks n.test: browsers would refuse x.n.test.'),
  })
  expect((await hostyard.call('PATCH', path, { names: names.slice(0, 2) })).body.state).toBe(
    'valid',
  )
  expect((await setNames('x.n.test', '--force')).stdout).toMatch(/Not covered: +n\.test/)
  const { items } = (await hostyard.call('GET', `/file-changes?name=${issued.id}`)).body
  await hostyard.call('POST', `/file-changes/${items[1].id}/undo`)
  expect(onDisk(issued).subjectAltName).toBe('DNS:n.test, DNS:x.n.test, DNS:spare.test')
})

it('makes a planned certificate only as the draft that names it is applied', async () => {
  await hostyard.load(listen)
  const plan = async (source: string, name: string) =>
    (
      await hostyard.call('POST', '/certificate-plans', {
        source,
        names: [name],
        siteNames: [name],
      })
    ).body
  const [planned, unused] = [await plan('local', 'typo.test'), await plan('acme', 'unused.test')]
  const directives = [
    { name: 'SSLEngine', args: ['on'] },
    { name: 'SSLCertificateFile', args: [planned.certificateFile] },
    { name: 'SSLCertificateKeyFile', args: [planned.keyFile] },
  ]
  const vhost = { addresses: [`*:${port}`], serverName: 'later.test', directives }
  const draft = (await hostyard.call('POST', '/drafts', { edits: [{ kind: 'create', vhost }] }))
    .body
  await hostyard.kill()
  await hostyard.serve()
  const { added } = (await hostyard.call('POST', `/drafts/${draft.id}/apply?dryRun`, {})).body
  expect(
    added.filter(({ code, severity }) => code === 'certificate' && severity !== 'info'),
  ).toEqual([])
  const listed = async () =>
    (await hostyard.call('GET', '/certificates')).body.items.map(({ id }) => id)
  expect(await listed()).not.toContain(planned.id)
  expect(onDisk(planned).issuer).toBe('CN=typo.test')

  await hostyard.call('POST', `/drafts/${draft.id}/apply`, {})
  expect((await certificateAt(port, { servername: 'later.test', ca })).subjectaltname).toBe(
    'DNS:later.test',
  )
  expect(await listed()).toContain(planned.id)
  expect(await listed()).not.toContain(unused.id)
})

it('lists the files that vhosts name, with their trouble', async () => {
  const { certificate, key } = await testCertificate(['file.test'], await testAuthority('Root'), {
    from: -80,
    until: 5,
  })
  const files = {
    certificateFile: hostyard.file('a.crt', certificate),
    keyFile: hostyard.file('a.key', key),
  }
  const missing = { ...files, certificateFile: join(hostyard.folder, 'none.crt') }
  await hostyard.load(
    listen + secureSite(port, 'file.test', files) + secureSite(port, 'none.test', missing),
  )
  const { items } = (await hostyard.call('GET', '/certificates')).body
  expect(items.filter(({ source }) => source === 'file')).toMatchObject([
    { state: 'expiring', names: ['file.test'], sites: [{ label: 'file.test' }] },
    { state: 'broken', trouble: `${missing.certificateFile} doesn't exist.` },
  ])
})

it('keeps keys from other users, the API, the history, the logs and the export', async () => {
  const issued = await local('secret.test')
  await hostyard.load(listen + secureSite(port, 'secret.test', issued))
  await settled(hostyard, issued.id)
  const folder = join(hostyard.dataDir, 'certificates')
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, `${name}`))
  expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([])
  expect(statSync(issued.keyFile).mode & 0o777).toBe(0o600)

  const routes = [
    '/certificates',
    '/certificate-authority',
    '/local-authority/root',
    '/findings',
    '/config/apache',
  ]
  const answers = await Promise.all(routes.map((route) => hostyard.call('GET', route)))
  expect(answers.map(({ status }) => status)).toEqual(routes.map(() => 200))
  const stored = readdirSync(hostyard.dataDir, { recursive: true })
    .filter((name) => /\.(db|db-wal|log)$/.test(`${name}`))
    .map((name) => readFileSync(join(hostyard.dataDir, `${name}`), 'latin1'))
  const seen = JSON.stringify([issued, answers, hostyard.output, stored])
  expect(seen).toContain(issued.keyFile)
  expect(seen).not.toContain('PRIVATE KEY')
  expect(seen).not.toContain(readFileSync(issued.keyFile, 'utf8').split('\n')[2])
})

describeWithApache('the export', () => {
  it('lets real Apache serve a managed certificate', async () => {
    const issued = await local('apache.test')
    await hostyard.load(listen + secureSite(port, 'apache.test', issued))
    const config = await hostyard.export()
    await hostyard.kill()
    const apache = await startApache({ config })
    onTestFinished(() => apache.stop())
    const sent = await certificateAt(port, { servername: 'apache.test', ca })
    expect(sent.fingerprint256).toBe(issued.fingerprint)
  })
})
