import { once } from 'node:events'
import { chmodSync } from 'node:fs'
import { createServer } from 'node:http'
import { describe, expect, it, onTestFinished } from 'vitest'
import { compare } from '../../server/analysis/compare.ts'
import { planServerPaths } from '../../server/analysis/server-path.ts'
import { createPlanFiles } from '../../server/analysis/plan-files.ts'
import { generateConfig } from '../../server/apache/generate.ts'
import { edited, folderWith, surroundings, tableOf, vhost } from '../support/analysis.ts'
import { describeWithApache, startApache } from '../support/apache.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

describeWithApache('compare, against Apache', () => {
  async function setUp() {
    const root = folderWith({
      'a/index.html': 'AAA',
      'a/sub/x.txt': 'X',
      'a/private/y.txt': 'Y',
      'b/index.html': 'BBB',
      'icons/i.txt': 'I',
    })
    chmodSync(root, 0o755)
    const port = await unusedPort()
    const table = await tableOf(
      `Listen 127.0.0.1:${port}`,
      vhost(
        `*:${port}`,
        'a.test',
        `DocumentRoot ${root}/a`,
        `Alias /icons ${root}/icons`,
        'Redirect permanent /old http://b.test/new',
        'RewriteEngine On',
        'RewriteRule ^/item/(\\d+)$ /sub/?id=$1 [R]',
        'RewriteRule ^/sub/x - [F]',
        '<Location /private>',
        'Require ip 10.1',
        '</Location>',
      ),
      vhost(
        `*:${port}`,
        'b.test',
        'ServerAlias *.b.test',
        'ServerPath /b',
        `DocumentRoot ${root}/b`,
      ),
    )
    const serve = async (served) =>
      onTestFinished((await startApache({ config: generateConfig(served.config()) })).stop)
    return {
      root,
      port,
      table,
      serve,
      run: (on) => compare(on, { url: `http://127.0.0.1:${port}` }, surroundings()),
    }
  }

  it('finds no difference on the same config', async () => {
    const { table, serve, run } = await setUp()
    await serve(table)
    const { sent, differences } = await run(table)
    expect(differences).toEqual([])
    expect(sent).toBe(23)
  })

  it('lists a lost alias and a changed redirect, and nothing else', async () => {
    const { root, table, serve, run } = await setUp()
    await serve(table)
    const directives = table
      .vhost('v1')
      .directives.map((one) =>
        one.name === 'Redirect' ? { ...one, args: ['301', '/old', 'http://b.test/newer'] } : one,
      )
    const { after } = edited(table, [
      { kind: 'update', id: 'v1', patch: { directives, serverAliases: ['x.b.test'] } },
    ])
    const messages = (await run(after)).differences.map(
      ({ message }) => message.split('. Hostyard')[0],
    )
    expect(messages).toEqual([
      `x.b.test: the body isn't the content of ${root}/a/index.html`,
      'a.test/old: Location is http://b.test/new, not http://b.test/newer',
    ])
  })

  it("finds none in the ServerPath helper's rules, which keep the guards there too", async () => {
    const { root, port, table, serve, run } = await setUp()
    const plan = await planServerPaths(
      table,
      { address: `*:${port}`, folder: `${root}/links` },
      surroundings(),
    )
    await createPlanFiles(plan, surroundings().files)
    const { after } = edited(table, plan.edits)
    await serve(after)
    expect((await run(after)).differences).toEqual([])
    const statuses = []
    for (const target of [
      '/',
      '/a/',
      '/a/icons/i.txt',
      '/a/private/y.txt',
      '/a/a/private/y.txt',
      '/a/sub/x.txt',
    ]) {
      statuses.push((await rawRequest({ port, host: null, target })).status)
    }
    expect(statuses).toEqual([200, 200, 200, 403, 403, 403])
  })
})

describe('compare', () => {
  async function recorder() {
    const seen = []
    const server = createServer(({ method, url }, response) => {
      seen.push(`${method} ${url}`)
      response.writeHead(404).end()
    })
    onTestFinished(() => void server.close())
    await once(server.listen(0, '127.0.0.1'), 'listening')
    return { seen, url: `http://127.0.0.1:${server.address().port}` }
  }
  const proxying = () =>
    tableOf(
      'Listen 80',
      vhost(
        '*:80',
        'a.test',
        'ProxyRequests On',
        '<Proxy *>',
        'Require local',
        '</Proxy>',
        'ProxyPass /app http://127.0.0.1:1',
        'Redirect gone /old',
      ),
    )

  it('sends only GET and HEAD of paths, and none that an upstream would get', async () => {
    const { seen, url } = await recorder()
    const result = await compare(await proxying(), { url }, surroundings())
    expect(new Set(seen)).toEqual(new Set(['GET /', 'HEAD /', 'GET /old', 'GET /no-such-page']))
    expect(result).toMatchObject({
      sent: seen.length,
      skipped: 1,
      truncated: false,
      differences: [{ status: 404, expected: { status: 410 } }],
    })
  })

  it('stops at its limit, and says so', async () => {
    const { seen, url } = await recorder()
    expect(await compare(await proxying(), { url, limit: 2 }, surroundings())).toMatchObject({
      sent: 2,
      truncated: true,
    })
    expect(seen).toHaveLength(2)
  })

  it("names a server that can't be reached, and an address that the config doesn't serve", async () => {
    const closed = `http://127.0.0.1:${await unusedPort()}`
    await expect(compare(await proxying(), { url: closed }, surroundings())).rejects.toThrow(
      'the connection was refused',
    )
    const { url } = await recorder()
    await expect(compare(await proxying(), { url, port: 81 }, surroundings())).rejects.toThrow(
      "doesn't listen on 127.0.0.1:81",
    )
  })
})
