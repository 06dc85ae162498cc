import { describe, expect, it } from 'vitest'
import {
  ask,
  edited,
  folderWith,
  surroundings,
  tableOf,
  vhost,
} from '../../../test/support/analysis.ts'
import { planSchema } from '../../model/plan.ts'
import { templateSchema } from '../../model/template.ts'
import { allFindings } from '../findings/index.ts'
import { createPlanFiles } from '../plan-files.ts'
import { listTemplates, planTemplate } from './index.ts'

const [WWW, BLOG, SHOP] = ['www', 'blog', 'shop'].map((word) => `${word}.example.test`)

// The last part of a loopback IP, the port, the host, and what comes back: the folder whose index
// is sent, or a status. Then a target and a client, where they matter.
const ANSWERS = {
  'static-site': [
    [1, 8080, WWW, 'app'],
    [1, 8080, WWW, 404, '/cart'],
  ],
  'single-page-app': [[1, 8080, WWW, 'app', '/cart/3']],
  redirect: [[1, 8080, WWW, 301, '/cart']],
  'catch-all': [[1, 8080, 'other.test', 404]],
  'reverse-proxy': [[1, 8080, WWW, null]],
  'balanced-app': [[1, 8080, WWW, null]],
  'caching-proxy': [[1, 8080, WWW, null]],
  'php-site': [
    [1, 8080, WWW, 'app'],
    [1, 8080, WWW, 404, '/none.php'],
    [1, 8080, WWW, 403, '/.user.ini'],
    [1, 8080, WWW, 403, '/a.php~'],
  ],
  wordpress: [
    [1, 8080, WWW, 'app'],
    [1, 8080, WWW, 403, '/wp-config.php.bak'],
    [1, 8080, WWW, 403, '/.wp-config.php.swp'],
    [1, 8080, WWW, 403, '/wp-content/uploads/2020/a.php'],
  ],
  'ip-with-main-server': [
    [2, 8080, 'other.test', WWW],
    [3, 8080, WWW, 'main'],
  ],
  'ip-without-main-server': [
    [2, 8080, BLOG, WWW],
    [3, 8080, WWW, BLOG],
    [1, 8080, WWW, 'main'],
  ],
  'ip-with-proxy': [
    [2, 8080, WWW, WWW],
    [3, 8081, 'far.test', null, 'http://far.test/'],
    [3, 8081, 'far.test', 403, 'http://far.test/', '203.0.113.9'],
  ],
  'port-based': [
    [2, 8080, WWW, `${WWW}-8080`],
    [2, 8081, WWW, `${WWW}-8081`],
  ],
  'name-one-address': [
    [2, 8080, BLOG, BLOG],
    [2, 8080, 'other.test', WWW],
  ],
  'name-with-wildcard': [
    [2, 8080, `x.${BLOG}`, BLOG],
    [2, 8080, 'other.test', WWW],
    [3, 8080, BLOG, 'main'],
  ],
  mixed: [
    [2, 8080, BLOG, BLOG],
    [2, 8080, SHOP, WWW],
    [3, 8080, BLOG, SHOP],
  ],
  'migrate-name-to-ip': [
    [2, 8080, WWW, WWW],
    [2, 8080, BLOG, BLOG],
    [3, 8080, null, WWW],
  ],
  'server-path': [
    [2, 8080, null, 200, '/any'],
    [2, 8080, null, BLOG, '/blog/'],
    [2, 8080, BLOG, 404, '/blog/'],
    [2, 8080, BLOG, BLOG],
  ],
  'default-any-port': [
    [2, 8080, null, WWW],
    [1, 8080, WWW, 'default', '/any/page'],
    [2, 8081, WWW, 'default'],
  ],
  'default-per-port': [
    [2, 8080, null, WWW],
    [1, 8080, WWW, 'default-8080'],
    [1, 8081, WWW, 'default'],
  ],
  'default-one-port': [
    [2, 8080, null, WWW],
    [1, 8080, WWW, 'default-8080'],
    [1, 8081, WWW, 'main'],
  ],
}

const STARTS = {
  'a new server': ['Listen 127.0.0.1:8080'],
  'no listener, and the whole disk denied': ['<Directory />', 'Require all denied', '</Directory>'],
}

async function apply(table, id, values = {}) {
  const folder = folderWith()
  const { parameters } = listTemplates(table, surroundings()).find((one) => one.id === id)
  const folders = parameters
    .filter(({ type }) => type === 'folder')
    .map(({ name }) => [name, name === 'root' ? `${folder}/app` : folder])
  const plan = planSchema.parse(
    await planTemplate(table, id, { ...Object.fromEntries(folders), ...values }, surroundings()),
  )
  await createPlanFiles(plan, surroundings().files)
  return { folder, plan, after: edited(table, plan.edits).after }
}

describe.each(Object.entries(STARTS))('on %s', (_, lines) => {
  it.each(Object.entries(ANSWERS))('the template %s works at once', async (id, answers) => {
    const { folder, plan, after } = await apply(await tableOf(...lines), id)
    for (const [last, port, host, expected, target = '/', client] of answers) {
      const answer = await ask(after, { ip: `127.0.0.${last}`, port, host, target, client })
      const served =
        typeof expected === 'string'
          ? { status: 200, file: `${folder}/${expected}/index.html` }
          : { status: expected }
      expect(answer, `${last} ${port} ${host}`).toMatchObject({ listening: true, ...served })
    }
    expect(plan.checks.filter(({ outcome }) => outcome !== 'works')).toEqual([])
    expect(plan.requests.length).toBeGreaterThan(0)
    for (const request of plan.requests) {
      const { status, upstream } = await ask(after, request)
      if (answers[0][3] === null) expect(upstream).not.toBeNull()
      else expect(status).toBe({ redirect: 301, 'catch-all': 404 }[id] ?? 200)
    }
    const findings = await allFindings(after, surroundings())
    expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([])
  })
})

describe('templates', () => {
  it('are all tried above, and each diagram names only its own parameters', async () => {
    const templates = templateSchema
      .array()
      .parse(listTemplates(await tableOf('Listen 127.0.0.1:8080'), surroundings()))
    expect(templates.map(({ id }) => id)).toEqual(Object.keys(ANSWERS))
    for (const { diagram, parameters } of templates) {
      const used = [...JSON.stringify(diagram).matchAll(/\{(\w+)\}/g)].map(([, name]) => name)
      expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(used))
    }
  })

  it('put a catch-all in front of the sites that are there, and open no port wider', async () => {
    const table = await tableOf('Listen 127.0.0.1:80', vhost('*:80', 'a.test'))
    const { after } = await apply(table, 'catch-all')
    expect((await ask(after, { host: 'other.test' })).vhost.label).toBe('catch-all.invalid')
    expect((await ask(after, { host: 'a.test' })).vhost.label).toBe('a.test')
    expect(after.listeners).toEqual(table.listeners)
  })

  it.each(['catch-all', 'static-site', 'default-one-port'])(
    'put %s beside sites on every port, which it would outrank',
    async (id) => {
      const table = await tableOf('Listen 127.0.0.1:80', vhost('*:*', 'a.test'))
      const { plan, after } = await apply(table, id)
      expect((await ask(after, { host: 'a.test' })).vhost.label).toBe('a.test')
      expect(
        (await ask(after, { host: id === 'static-site' ? WWW : 'b.test' })).vhost.label,
      ).not.toBe('a.test')
      expect(plan.checks[0].outcome).toBe('works')
    },
  )

  it("take the user's own values, and offer free ones next time", async () => {
    const { after } = await apply(await tableOf('Listen 127.0.0.1:8080'), 'name-one-address', {
      name2: 'Bücher.test',
      ip: '::1',
      port: '81',
    })
    expect(
      (await ask(after, { ip: '::1', port: 81, host: 'xn--bcher-kva.test' })).vhost.label,
    ).toBe('xn--bcher-kva.test')
    expect(listTemplates(after, surroundings())[0].parameters[0].default).toBe('www2.example.test')
  })

  it.each([
    ['/run/App_1.sock', 'unix:/run/App_1.sock|http://run-app-1-sock/'],
    ['unix:/run/app.sock', 'unix:/run/app.sock|http://run-app-sock/'],
    ['unix:/run/app.sock|http://localhost/v1', 'unix:/run/app.sock|http://localhost/v1/'],
  ])('pass requests to the socket %s', async (app, upstream) => {
    const { after } = await apply(await tableOf('Listen 80'), 'reverse-proxy', { app })
    expect((await ask(after, { host: 'www.example.test' })).upstream).toBe(upstream)
  })

  it('give no health check to a member on a socket, which Apache would fail', async () => {
    const { after } = await apply(await tableOf('Listen 80'), 'balanced-app', {
      app: '/run/a.sock',
    })
    const [{ children }] = after.config().vhosts[0].directives
    expect(children.map(({ args }) => args.includes('hcmethod=TCP'))).toEqual([false, true])
  })

  it.each([
    ['static-site', { name: '../etc' }],
    ['static-site', { name: 'a.test\nListen 1' }],
    ['static-site', { root: 'relative' }],
    ['static-site', { port: '0' }],
    ['php-site', { fpm: 'php.sock' }],
    ['static-site', { colour: 'red' }],
    ['redirect', { url: 'javascript:alert(1)' }],
    ['reverse-proxy', { app: 'unix:app.sock' }],
    ['reverse-proxy', { app: '/run/app.sock|fcgi://app' }],
    ['reverse-proxy', { app: 'http://user:secret@app.test/' }],
    ['ip-with-proxy', { network: 'everyone' }],
    ['mixed', { ip2: '127.0.0.2' }],
  ])('refuse %s with %j by naming the parameter', async (id, values) => {
    const table = await tableOf('Listen 127.0.0.1:8080')
    await expect(planTemplate(table, id, values, surroundings())).rejects.toMatchObject({
      field: Object.keys(values)[0],
    })
  })
})
