import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { describeWithApache } from '../support/apache.ts'
import { withoutPhpFpm } from '../support/php-fpm.ts'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { tlsRequest } from '../support/tls-client.ts'
import { unusedPort } from '../support/unused-port.ts'
import { failures, KINDS, startKinds, visit, type Kinds } from './server.ts'

let kinds: Kinds
beforeAll(async () => {
  if (!withoutPhpFpm) kinds = await startKinds()
})
afterAll(() => kinds?.stop())

const FRONT = { static: 'page /', app: 'app /', located: 'app /', php: 'php /', secure: 'page /' }

describe.skipIf(withoutPhpFpm)('each template', () => {
  const STATUSES = { redirect: 301, 'catch-all': 404 }

  async function plan(id: string, more = {}) {
    const { items } = await kinds.call('GET', '/templates')
    const { app, fpm, hostyard, ports } = kinds
    const usual = {
      port: String(ports.plain),
      port2: String(await unusedPort()),
      folder: `${hostyard.folder}/sites`,
      root: `${hostyard.folder}/sites/root`,
      app: `${app.url}/`,
      app2: `${app.url}/2/`,
      fpm: fpm.socket,
      ...more,
    }
    const { parameters } = items.find((one) => one.id === id)
    const values = Object.fromEntries(
      parameters.flatMap(({ name }) => (name in usual ? [[name, usual[name]]] : [])),
    )
    if (values.port2)
      await kinds.apply([
        { kind: 'add-listener', listener: { address: `127.0.0.1:${values.port2}` } },
      ])
    return kinds.call('POST', `/templates/${id}/plan`, { values })
  }

  it.each([
    ['alone', null],
    ['beside sites on any IP', '*'],
    ['beside sites that name their IP', '127.0.0.1'],
  ])(
    'answers its requests, or says who does, %s',
    async (_, ip) => {
      const { items } = await kinds.call('GET', '/templates')
      const warned = []
      for (const { id } of items) {
        await kinds.load(...(ip ? KINDS.map((kind) => kinds.site(kind, undefined, ip)) : []))
        const { edits, folders, checks } = await plan(id)
        await kinds.call('POST', '/folders', { folders })
        await kinds.apply(edits)
        if (failures(checks).length > 0) warned.push(id)
        const works = checks.filter(({ outcome }) => outcome === 'works')
        expect(works.length, id).toBeGreaterThan(0)
        for (const { request, message } of works) {
          const { status, body } = await rawRequest(request)
          expect.soft(status, `${id}: ${message}`).toBe(STATUSES[id] ?? 200)
          if (status === 200)
            expect.soft(body, `${id}: ${message}`).toMatch(/content="Hostyard"|^app \//)
        }
        for (const kind of ip ? KINDS : []) {
          expect
            .soft((await visit(kinds.ports, `${kind}.test`)).body, `${id}: ${kind}`)
            .toBe(FRONT[kind])
        }
      }
      // The main server, and a default for every port, get nothing where the port has sites.
      const outranked = {
        '*': [
          'ip-with-main-server',
          'ip-without-main-server',
          'name-with-wildcard',
          'default-any-port',
        ],
        '127.0.0.1': ['ip-without-main-server', 'default-any-port'],
      }
      expect(warned).toEqual(outranked[ip] ?? [])
    },
    180_000,
  )

  it('says so when its name is taken', async () => {
    await kinds.load(kinds.site('static'))
    const { checks } = await plan('reverse-proxy', { name: 'static.test' })
    expect(failures(checks)).toEqual([expect.stringMatching(/another site of that name/)])
  })

  it('puts a catch-all in front of HTTPS sites', async () => {
    await kinds.load(kinds.site('secure', undefined, '127.0.0.1'))
    await kinds.apply((await plan('catch-all', { port: String(kinds.ports.secure) })).edits)
    expect((await visit(kinds.ports, 'secure-other.test')).status).toBe(404)
    expect((await visit(kinds.ports, 'secure.test')).body).toBe('page /')
  })
})

describe.skipIf(withoutPhpFpm)('the move to an IP of its own', () => {
  const NEW = '127.0.0.7'

  async function move(id: string, from: string) {
    const plan = () => kinds.call('POST', '/guides/migration', { vhostId: id, from, to: NEW })
    await kinds.apply((await plan()).addEdits)
    const both = await plan()
    expect(both.checks.filter(({ reachesVhost }) => !reachesVhost)).toEqual([])
    await kinds.apply(both.retireEdits)
    expect((await plan()).stage).toBe('new-only')
  }

  async function expectBothPorts() {
    const { plain, secure } = kinds.ports
    const { headers } = await rawRequest({ ip: NEW, port: plain, host: 'secure.test' })
    expect(headers.location).toBe(`https://secure.test:${secure}/`)
    expect((await tlsRequest({ host: NEW, port: secure, sni: 'secure.test' }))?.body).toBe('page /')
    const { items } = await kinds.call('GET', '/vhosts?search=secure.test')
    expect(items.flatMap(({ addresses }) => addresses).sort()).toEqual(
      [`${NEW}:${plain}`, `${NEW}:${secure}`].sort(),
    )
  }

  it.each(['static', 'app', 'php'])('takes a %s site there, and no port with it', async (kind) => {
    const sites = await kinds.load(...KINDS.map((one) => kinds.site(one)))
    await move(sites[`${kind}.test`].id, `*:${kinds.ports.plain}`)
    expect((await rawRequest({ ip: NEW, port: kinds.ports.plain })).body).toBe(FRONT[kind])
    expect(await isRefused({ ip: NEW, port: kinds.ports.secure })).toBe(true)
  })

  it.each([
    ['*', 'plain'],
    ['*', 'secure'],
    ['127.0.0.1', 'plain'],
  ])('takes both ports of an HTTPS site on %s, starting from the %s one', async (ip, side) => {
    const sites = await kinds.load(
      kinds.site('static', undefined, ip),
      kinds.site('secure', undefined, ip),
    )
    await move(sites['secure.test'].id, `${ip}:${kinds.ports[side]}`)
    await expectBothPorts()
  })

  it('takes the HTTPS twin of a vhost that redirects', async () => {
    const { plain, secure } = kinds.ports
    const sites = await kinds.load(
      `<VirtualHost 127.0.0.1:${secure}>\nServerName secure.test\n${kinds.www}\n${kinds.tls}\n</VirtualHost>`,
      `<VirtualHost *:${plain}>\nServerName secure.test\nRedirect / https://secure.test:${secure}/\n</VirtualHost>`,
    )
    await move(sites['secure.test'].id, `*:${plain}`)
    await expectBothPorts()
  })

  it("refuses the site's HTTPS address as the new one for HTTP", async () => {
    const { id, addresses } = (await kinds.load(kinds.site('secure', undefined, '127.0.0.1')))[
      'secure.test'
    ]
    const input = { vhostId: id, from: addresses[0], to: addresses[1] }
    const { body } = await kinds.hostyard.call('POST', '/guides/migration', input)
    expect(body.errors).toMatchObject([{ field: 'to', message: expect.stringContaining('HTTPS') }])
  })
})

describe.skipIf(withoutPhpFpm)('the ServerPath helper', () => {
  const noHost = (target: string, port = kinds.ports.plain) =>
    rawRequest({ port, host: null, target })
  const links = async (port?: number) =>
    [...(await noHost('/', port)).body.matchAll(/href="([^"]*)"/g)].map(([, href]) => href)

  async function help(...vhosts: string[]) {
    const sites = await kinds.load(...vhosts)
    const prefixes = { [sites['static.test'].id]: '/shop/' }
    const plan = await kinds.call('POST', '/guides/server-path', {
      address: `*:${kinds.ports.plain}`,
      prefixes,
    })
    expect([plan.pages, plan.folders, failures(plan.checks)]).toEqual([[], [], []])
    await kinds.apply(plan.edits)
    return sites
  }

  describeWithApache('on each kind of site', () => {
    it('takes the prefix off only where no Host is sent, as Apache does with the export', async () => {
      const many = Array.from({ length: 200 }, (_, n) => `site-with-a-long-name-${n}`)
      await help(
        ...KINDS.map((kind) => kinds.site(kind)),
        ...many.map((name) => kinds.site('static', `${name}.test`)),
      )
      async function expectAnswers(ports) {
        const prefixes = [
          '/shop/',
          '/app/',
          '/located/',
          '/php/',
          `https://secure.test:${ports.secure}/`,
        ]
        expect(await links(ports.plain)).toEqual([...prefixes, ...many.map((name) => `/${name}/`)])
        expect((await noHost('/', ports.plain)).headers['content-type']).toMatch(/^text\/html/)
        expect((await noHost('/shop/admin/', ports.plain)).body).toBe('page /admin/')
        expect((await noHost('/app/a', ports.plain)).body).toBe('app /a')
        expect((await noHost('/located/a', ports.plain)).body).toBe('app /a')
        expect((await noHost('/php/', ports.plain)).body).toBe('php /php/')
        for (const path of ['/', '/admin/a%20b?c']) {
          expect((await noHost(`/secure${path}`, ports.plain)).headers.location).toBe(
            `https://secure.test:${ports.secure}${path}`,
          )
        }
        expect((await visit(ports, 'static.test', '/shop/')).body).toBe('page /shop/')
        expect((await visit(ports, 'app.test', '/app/a')).body).toBe('app /app/a')
        expect((await visit(ports, 'php.test', '/php/')).status).toBe(404)
        expect((await visit(ports, 'secure.test', '/secure/')).status).toBe(404)
      }
      await expectAnswers(kinds.ports)
      await kinds.withApache(expectAnswers)
    })
  })

  it('keeps its page and its rules in step with the sites', async () => {
    const sites = await help(...['static', 'app', 'php'].map((kind) => kinds.site(kind)))
    const { revision } = await kinds.call('DELETE', `/vhosts/${sites['php.test'].id}`)
    expect(await links()).toEqual(['/shop/', '/app/'])
    await kinds.call('POST', `/revisions/${revision - 1}/rollback`)
    expect(await links()).toEqual(['/shop/', '/app/', '/php/'])

    await kinds.call('PATCH', `/vhosts/${sites['php.test'].id}`, { enabled: false })
    const app = await kinds.call('PATCH', `/vhosts/${sites['app.test'].id}`, {
      serverPath: '/new/',
    })
    expect(await links()).toEqual(['/shop/', '/new/'])
    expect((await noHost('/new/a')).body).toBe('app /a')

    await kinds.call('PATCH', `/vhosts/${sites['static.test'].id}`, {
      serverName: 'renamed.test',
      documentRoot: `${kinds.hostyard.folder}/manual`,
    })
    expect((await noHost('/')).body).toContain('>renamed.test<')
    expect((await noHost('/shop/')).body).toBe('manual')
    expect((await visit(kinds.ports, 'renamed.test', '/shop/')).status).toBe(404)

    const { addresses, directives } = app
    const clone = await kinds.call('POST', '/vhosts', {
      serverName: 'copy.test',
      addresses,
      directives,
    })
    expect(clone.directives.filter(({ name }) => /^Rewrite(Cond|Rule)/.test(name))).toEqual([])
  })
})
