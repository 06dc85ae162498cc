import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { connect } from 'node:tls'
import { extract } from 'tar'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { HOSTYARD } from '../support/command.ts'
import { Hostyard, runCli } from '../support/hostyard.ts'
import { startPhpFpm, withoutPhpFpm } from '../support/php-fpm.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'
import { FOLDER, HTTP_PORT, HTTPS_PORT, PASSWORD, UPSTREAM_PORT, writeSites } from './sites.ts'
import { commandLines, routeLines } from './surface.ts'

const fixture = (name: string) => join(import.meta.dirname, '0.1.0', name)
const { at, logins, answers, audit } = JSON.parse(readFileSync(fixture('recorded.json'), 'utf8'))
const surface = readFileSync(fixture('surface.txt'), 'utf8').trim().split('\n')
const exported: string = answers['/config/apache']
const lastRevision: number = answers['/revisions'].items[0].id

// The servers live an hour after the recording, so that no session or certificate ever runs out.
vi.stubEnv('TEST_CLOCK', new Date(Date.parse(at) + 3_600_000).toISOString())
vi.stubEnv('NODE_OPTIONS', `--import="${join(import.meta.dirname, 'set-clock.js')}"`)

/** A cookie is named for the dashboard's port. */
const cookieFor = ({ adminPort }: Hostyard) => logins.cookie.replace('19090=', `${adminPort}=`)

async function unpack(dataDir: string) {
  mkdirSync(dataDir, { mode: 0o700 })
  await extract({ file: fixture('data.tar.gz'), cwd: dataDir, preserveOwner: false })
  return logins.token
}

async function restore(dataDir: string) {
  const { stderr, status } = await runCli(['restore', fixture('backup.tar.gz'), '--data', dataDir])
  expect([stderr, status]).toEqual(['', 0])
  return logins.token
}

describe.each([
  { source: 'data directory', fill: unpack },
  { source: 'backup', fill: restore },
])("the release's $source", ({ fill }) => {
  let hostyard: Hostyard
  beforeAll(async () => void (hostyard = await Hostyard.start({ fill })))
  afterAll(() => hostyard.stop())

  const get = async (path: string) => (await hostyard.call('GET', path)).body
  /** The config follows the data directory to its new place. */
  const asRecorded = <Value>(value: Value): Value =>
    JSON.parse(JSON.stringify(value).replaceAll(hostyard.dataDir, `${FOLDER}/data`))

  it('holds all that the release showed of it', async () => {
    for (const [path, answer] of Object.entries(answers)) {
      expect.soft({ answer: asRecorded(await get(path)) }, path).toMatchObject({ answer })
    }
    expect((await get('/audit')).items.slice(-audit.length)).toMatchObject(audit)
  })

  it('lets each person in as before', async () => {
    const ask = (path: string, headers: object, body?: object) =>
      fetch(`${hostyard.url}/api/v1${path}`, {
        method: body ? 'POST' : 'GET',
        headers: { 'Content-Type': 'application/json', Origin: hostyard.url, ...headers },
        body: JSON.stringify(body),
      }).then((response) => response.json())
    const signIn = (name: string, code?: string) =>
      ask('/session', {}, { name, password: PASSWORD, code })
    expect(await ask('/session', { Cookie: cookieFor(hostyard) })).toMatchObject({ role: 'editor' })
    const viewer = { Authorization: `Bearer ${logins.viewerToken}` }
    expect(await ask('/session', viewer)).toMatchObject({ role: 'viewer' })
    expect(await signIn('vi')).toMatchObject({ role: 'viewer' })
    expect(await signIn('ada')).toMatchObject({ code: 'code-needed' })
    expect(await signIn('ada', logins.recoveryCode)).toMatchObject({ role: 'admin' })
  })

  it('has pins that hold, drafts that apply and revisions to go back to', async () => {
    expect((await get('/pins')).items.map(({ holds }) => holds)).toEqual([true, true])
    const drafts = Object.fromEntries((await get('/drafts')).items.map((one) => [one.name, one]))
    const apply = ({ id }) => hostyard.call('POST', `/drafts/${id}/apply`)
    expect((await apply(drafts.Overtaken)).status).toBe(412)
    expect((await apply(drafts.Launch)).status).toBe(200)
    expect(await hostyard.export()).toMatch(/tags next.*new\.test/s)
    await hostyard.call('POST', `/revisions/${lastRevision}/rollback`)
    expect(asRecorded(await hostyard.export())).toBe(exported)
  })

  it("reads the release's export, markers and all, as the same config", async () => {
    const text = exported.replaceAll(`${FOLDER}/data`, hostyard.dataDir)
    expect(await hostyard.load(text)).toMatchObject({ changed: false })
  })

  it.skipIf(withoutPhpFpm)(
    "serves each site, once given this machine's ports and folders",
    async () => {
      const [port, securePort] = [await unusedPort(), await unusedPort()]
      const upstream = await startUpstream((request, response) =>
        response.end(`app ${request.url}`),
      )
      const fpm = await startPhpFpm()
      try {
        writeSites(hostyard.folder)
        const here = <Value>(value: Value): Value =>
          JSON.parse(
            JSON.stringify(value)
              .replaceAll(`${FOLDER}/fpm.sock`, fpm.socket)
              .replaceAll(FOLDER, hostyard.folder)
              .replaceAll(`${HTTP_PORT}"`, `${port}"`)
              .replaceAll(`${HTTPS_PORT}"`, `${securePort}"`)
              .replaceAll(`:${UPSTREAM_PORT}`, `:${upstream.port}`),
          )
        const moves = [`127.0.0.1:${HTTP_PORT}`, `127.0.0.1:${HTTPS_PORT}`].flatMap((address) => [
          { kind: 'remove-listener', address },
          { kind: 'add-listener', listener: here({ address }) },
        ])
        const updates = (await get('/vhosts')).items.map(
          ({ id, addresses, documentRoot, directives }) => ({
            kind: 'update',
            id,
            patch: here({ addresses, documentRoot, directives }),
          }),
        )
        const edits = [...moves, ...updates]
        expect((await hostyard.call('POST', '/changes?force=true', { edits })).body).toMatchObject({
          changed: true,
        })
        const ask = async (host: string, target = '/', headers = {}) => {
          const { status, body, ...rest } = await rawRequest({ port, host, target, headers })
          return status === 200 ? body : `${status} ${rest.headers.location ?? ''}`.trim()
        }
        expect(await ask('a.static.test')).toBe('static')
        expect(await ask('static.test', '/item?id=7')).toMatch(/^302 http:.*\/items\/7$/)
        expect(await ask('app.test', '/x')).toBe('app /x')
        for (let turn = 0; turn < 3; turn++) expect(await ask('pool.test')).toBe('app /')
        expect(await ask('php.test')).toBe('php 42')
        expect(await ask('parked.test')).toBe('static')
        expect(await ask('staff.test')).toBe('401')
        const Authorization = `Basic ${btoa(`bo:${PASSWORD}`)}`
        expect(await ask('staff.test', '/', { Authorization })).toBe('staff')
        expect(await ask('secure.test')).toBe(`301 https://secure.test:${securePort}/`)
        const to = { host: '127.0.0.1', port: securePort, servername: 'secure.test' }
        const socket = connect({ ...to, rejectUnauthorized: false })
        await once(socket, 'secureConnect')
        const shown = socket.getPeerX509Certificate()
        socket.destroy()
        expect(shown.checkHost('secure.test')).toBe('secure.test')
        expect(shown.verify(new X509Certificate(answers['/local-authority/root']).publicKey)).toBe(
          true,
        )
        expect((await get('/certificates')).items).toMatchObject([
          { names: ['secure.test'], source: 'local', state: 'valid' },
          { names: ['spare.test'], source: 'local', state: 'valid' },
        ])
      } finally {
        upstream.stop()
        await fpm.stop()
      }
    },
  )
})

describe("the release's programs", () => {
  let hostyard: Hostyard
  beforeAll(async () => void (hostyard = await Hostyard.start({ fill: unpack })))
  afterAll(() => hostyard.stop())

  it('find every route, command and flag, and none that requires more', async () => {
    const document = (await hostyard.call('GET', '/openapi.json')).body
    const present = new Set([...commandLines(HOSTYARD), ...routeLines(document)])
    const isDemand = (line: string) => line.includes(': requires ')
    expect(surface.filter((line) => !isDemand(line) && !present.has(line))).toEqual([])
    const subjects = new Set(surface.map((line) => line.split(': ')[0]))
    const added = [...present].filter((line) => isDemand(line) && !surface.includes(line))
    expect(added.filter((line) => subjects.has(line.split(': ')[0]))).toEqual([])
  })

  it('get an answer from each route that only reads', async () => {
    const routes = surface.flatMap((line) => /^GET ([^{]*): answers 200$/.exec(line)?.[1] ?? [])
    const isPlain = (path: string) =>
      !surface.some((one) => one.startsWith(`GET ${path}: requires`))
    // The doctor would try the upstreams' ports, which are not this test's.
    const plain = routes.filter((path) => isPlain(path) && !path.endsWith('/doctor'))
    expect(plain.length).toBeGreaterThan(30)
    for (const path of plain) {
      const headers = path.endsWith('/two-factor')
        ? { Cookie: cookieFor(hostyard) }
        : { Authorization: `Bearer ${logins.token}` }
      const response = await fetch(hostyard.url + path.replace(/diff$/, '$&?from=1&to=2'), {
        headers,
      })
      await response.body?.cancel()
      // Another run may hold the recorded listeners' ports.
      expect.soft(path.endsWith('/ready') ? [200, 503] : [200], path).toContain(response.status)
    }
  })

  it.each([
    ['export', exported.slice(0, exported.indexOf('CustomLog'))],
    ['history --limit 20', 'Typo'],
    ['draft list', 'Launch'],
    ['pin list', 'Moved'],
    ['user list', 'ada'],
    ['token list', 'charts'],
    ['folder list', `${FOLDER}/www`],
    ['certificate list', 'spare.test'],
    ['routes', 'pool.test'],
    [`explain http://static.test:${HTTP_PORT}/old --json`, '"status": 301'],
  ])('read the data with "%s"', async (command, expected) => {
    const { status, stdout } = await hostyard.cli(command.split(' '))
    expect([status, stdout]).toEqual([0, expect.stringContaining(expected)])
  })
})
