import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { checkLive } from '../../server/analysis/trace.ts'
import { surroundings } from '../support/analysis.ts'
import { startSites, vhostWith } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

describe('sending the real request', () => {
  let sites, port, site, upstreamUrl
  let upstreamHits = 0
  const upstream = createServer((_, response) => response.end(String(++upstreamHits)))
  const check = (request, table = sites.table, failed = []) =>
    checkLive(
      table,
      { ip: '127.0.0.1', port, host: 'localhost', target: '/', ...request },
      surroundings(),
      failed,
    )

  beforeAll(async () => {
    await once(upstream.listen(0, '127.0.0.1'), 'listening')
    upstreamUrl = `http://127.0.0.1:${upstream.address().port}/`
    port = await unusedPort()
    sites = await startSites({ listen: [`127.0.0.1:${port}`] })
    sites.write('a/index.html', 'AAA')
    sites.write('b/index.html', 'BBB')
    sites.write('a/big.bin', Buffer.alloc(3 << 20))
    const rules =
      'Redirect /old /new\nProxyRequests On\n<Proxy *>\nRequire local\n</Proxy>\n<Location /staff>\nRequire ip 127.0.0.7\n</Location>'
    site = vhostWith(rules, { documentRoot: `${sites.root}/a` })
    await sites.apply({ put: [site] })
  })
  afterAll(async () => {
    upstream.close()
    await sites.stop()
  })

  it.each([
    [{}, 200],
    [{ host: null, method: 'HEAD' }, 200],
    [{ target: '/big.bin' }, 200],
    [{ headers: { Range: 'bytes=1-' } }, 206],
    [{ target: '/old' }, 302],
    [{ host: 'bad..name' }, 400],
    [{ target: '/staff' }, 403],
    [{ target: '/staff', client: '127.0.0.7' }, 404],
  ])('agrees with the preview of %j', async (request, status) => {
    expect(await check(request)).toMatchObject({ outcome: 'agrees', status })
  })

  it('notices another file of the same size', async () => {
    const table = sites.table.fork({
      put: [{ ...site, documentRoot: `${sites.root}/b` }],
      remove: [],
    })
    expect(await check({}, table)).toMatchObject({
      outcome: 'differs',
      differences: [`the body isn't the content of ${sites.root}/b/index.html`],
    })
  })

  it("never reaches a forward proxy's target, even for a client that would be refused", async () => {
    for (const client of [undefined, '203.0.113.9']) {
      expect((await check({ target: upstreamUrl, client })).outcome).toBe('not-sent')
    }
    expect(upstreamHits).toBe(0)
  })

  it("sends nothing to a port that isn't this server's, or whose listener failed", async () => {
    const other = upstream.address().port
    expect((await check({ port: other })).outcome).toBe('not-sent')
    const table = sites.table.fork({
      listeners: [{ address: `127.0.0.1:${other}` }],
      put: [],
      remove: [],
    })
    expect((await check({ port: other }, table, [`127.0.0.1:${other}`])).outcome).toBe('not-sent')
    expect(upstreamHits).toBe(0)
  })

  it.each([
    { method: 'DELETE' },
    { target: '/ HTTP/1.1\r\n\r\nGET /' },
    { host: 'a\r\nX: b' },
    { headers: { 'Content-Length': '5' } },
  ])('does not send %j', async (request) => {
    expect((await check(request)).outcome).toBe('not-sent')
  })
})
