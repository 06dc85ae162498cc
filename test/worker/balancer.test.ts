import { spawn } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { text } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { rawRequest, type RawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

const [port, deadPort] = await Promise.all([unusedPort(), unusedPort()])
const DEAD = `http://127.0.0.1:${deadPort}`
let sites: Sites
let balancers = 0

beforeAll(async () => {
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
})
afterAll(() => sites.stop())

/** An upstream that answers with its name and the request's body, unless `listener` is given. */
async function member(name: string, listener?: Parameters<typeof startUpstream>[0], at = 0) {
  const upstream = await startUpstream(
    listener ?? (async (incoming, response) => response.end(name + (await text(incoming)))),
    at,
  )
  onTestFinished(upstream.stop)
  return upstream.url
}

/** Each balancer has a new name, and so no history. */
async function balance(members: string[], parameters = '') {
  const name = `balancer://b${++balancers}`
  const lines = members.map((one) => `BalancerMember ${name} ${one}`)
  const vhost = vhostWith([...lines, `ProxyPass / ${name}/ ${parameters}`].join('\n'))
  await sites.apply({ put: [vhost] })
  return vhost
}

async function answers(count: number, more: Partial<RawRequest> = {}): Promise<string> {
  let all = ''
  for (let n = 0; n < count; n++) {
    const { status, body } = await rawRequest({ port, ...more })
    all += status === 200 ? body : `(${status})`
  }
  return all
}

describe('choosing a member', () => {
  it("follows the weights in the order of Apache's manual, across swaps", async () => {
    const vhost = await balance([
      `${await member('a')} loadfactor=70`,
      `${await member('b')} loadfactor=30`,
    ])
    const first = await answers(3)
    await sites.apply({ put: [{ ...vhost }] })
    expect(first + (await answers(7))).toBe('abaaabaaba')
  })

  it('passes over a busy member by busyness', async () => {
    const arrivals = new EventEmitter()
    const waiting = once(arrivals, 'request')
    const slow = await member('a', (_, response) => arrivals.emit('request', response))
    await balance([slow, await member('b')], 'lbmethod=bybusyness')
    const first = answers(1)
    const [response] = await waiting
    expect(await answers(4)).toBe('bbbb')
    response.end('a')
    expect(await first).toBe('a')
  })

  it('evens out the bytes by traffic', async () => {
    await balance([await member('aaa'), await member('b')], 'lbmethod=bytraffic')
    expect((await answers(8)).replaceAll('aaa', 'A').match(/b/g)).toHaveLength(6)
  })

  it('keeps a standby and a later set idle until nothing else is left', async () => {
    const [a, standby, later] = [await member('a'), await member('h'), await member('l')]
    await balance([`${later} lbset=1`, `${standby} status=+H`, a, DEAD])
    expect(await answers(3)).toBe('aaa')
    await balance([`${later} lbset=1`, `${standby} status=+H`, DEAD])
    expect(await answers(3)).toBe('hhh')
    await balance([`${later} lbset=1`, DEAD])
    expect(await answers(3)).toBe('lll')
  })

  it('puts one spare in the place of one member', async () => {
    const spares = [`${await member('r')} status=+R`, `${await member('s')} status=+R`]
    await balance([await member('a'), `${DEAD} status=+D`, ...spares])
    expect(await answers(4)).toBe('arar')
  })

  it('gives a drained member its own sessions alone', async () => {
    const members = [`${await member('a')} route=a status=+N`, await member('b')]
    await balance(members, 'stickysession=S')
    expect((await answers(2)) + (await answers(2, { headers: { Cookie: 'S=x.a' } }))).toBe('bbaa')
  })
})

describe('a member that fails', () => {
  it('is left alone for its retry time, and then tried again', async () => {
    const at = await unusedPort()
    await balance([`http://127.0.0.1:${at} retry=2`, await member('b')])
    expect(await answers(1)).toBe('b')
    await member('a', undefined, at)
    expect(await answers(3)).toBe('bbb')
    await expect.poll(() => answers(2), { timeout: 10_000 }).toContain('a')
  })

  it.each([
    ['On', 'a'],
    ['Off', '(503)'],
  ])('is tried at once if it is the last, with forcerecovery=%s', async (word, expected) => {
    const at = await unusedPort()
    await balance([`http://127.0.0.1:${at}`], `forcerecovery=${word}`)
    expect(await answers(1)).toBe('(503)')
    await member('a', undefined, at)
    expect(await answers(1)).toBe(expected)
  })

  it('leaves a whole POST for the next, if it was never reached', async () => {
    await balance([DEAD, await member('b')])
    const body = 'x'.repeat(500_000)
    expect(await answers(1, { method: 'POST', body })).toBe(`b${body}`)
  })

  it.each([
    ['GET', 'b'],
    ['POST', '(502)'],
    ['DELETE', '(502)'],
  ])('after it has read a %s gives %s', async (method, expected) => {
    await balance([await member('a', ({ socket }) => socket.destroy()), await member('b')])
    expect(await answers(1, { method })).toBe(expected)
  })

  it('between its headers and its body costs no GET', async () => {
    const head = 'HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\npart'
    await balance([await member('a', ({ socket }) => socket.end(head)), await member('b')])
    expect(await answers(1)).toBe('b')
  })

  it('by a status in failonstatus gets no more requests', async () => {
    const broken = await member('a', (_, response) => response.writeHead(500).end())
    await balance([broken, await member('b')], 'failonstatus=500,503')
    expect(await answers(4)).toBe('(500)bbb')
  })

  it('by silence gets no more requests, with failontimeout', async () => {
    await balance(
      [`${await member('a', () => {})} timeout=1`, await member('b')],
      'failontimeout=On',
    )
    expect(await answers(4)).toBe('(502)bbb')
  })

  it('is not replaced past maxattempts', async () => {
    await balance([DEAD, await member('b')], 'maxattempts=0')
    expect(await answers(2)).toBe('(503)b')
  })

  it('by being killed under load fails no GET', async () => {
    const script = `require('node:http').createServer((_, response) => {
      response.writeHead(200, { 'Content-Length': 2 }).write('a')
      setImmediate(() => response.end('a'))
    }).listen(0, '127.0.0.1', function () { console.log(this.address().port) })`
    const child = spawn(process.execPath, ['-e', script])
    onTestFinished(() => void child.kill())
    const childPort = Number(await once(child.stdout, 'data'))
    await balance([`http://127.0.0.1:${childPort}`, await member('b')])

    const seen: string[] = []
    const client = async () => {
      while (seen.length < 1500) {
        if (seen.push(await answers(1)) === 500) child.kill('SIGKILL')
      }
    }
    await Promise.all(Array.from({ length: 16 }, client))
    expect(new Set(seen)).toEqual(new Set(['aa', 'b']))
    expect(new Set(seen.slice(-500))).toEqual(new Set(['b']))
  })
})
