import { afterAll, beforeAll, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { childrenOf } from '../support/processes.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

const [port, deadPort] = await Promise.all([unusedPort(), unusedPort()])
const DEAD = `http://127.0.0.1:${deadPort}`
const WAIT = { timeout: 20_000 }

let health = { status: 200, body: 'fine' }
let checks = 0
const a = await startUpstream(({ url }, response) => {
  if (url !== '/health') return void response.end('a')
  checks++
  response.writeHead(health.status).end(health.body)
})
const b = await startUpstream((_, response) => response.end('b'))

let hostyard: Hostyard
beforeAll(async () => {
  hostyard = await Hostyard.start({ flags: ['--workers', '2'] })
})
afterAll(async () => {
  await hostyard.stop()
  for (const upstream of [a, b]) upstream.stop()
})

const site = (name: string, body: string) =>
  `<VirtualHost *:${port}>\nServerName ${name}\n${body}\n</VirtualHost>`

function load(first: string, more = '') {
  const members = `BalancerMember ${a.url} ${first}\nBalancerMember ${b.url}`
  const balanced = `${more}\n<Proxy balancer://app>\n${members}\n</Proxy>\nProxyPass / balancer://app/`
  const sites = [site('localhost', balanced), site('dead.test', `ProxyPass / ${DEAD}/`)]
  return hostyard.load([`Listen 127.0.0.1:${port}`, ...sites, site('plain.test', '')].join('\n'))
}

/** The members that answer, of enough requests for every worker to try each. */
async function answering(): Promise<string> {
  const bodies = new Set<string>()
  for (let n = 0; n < 8; n++) bodies.add((await rawRequest({ port })).body)
  return [...bodies].sort().join('')
}

const listed = async () => (await hostyard.call('GET', '/upstreams')).body.items
const memberA = async () =>
  (await listed()).find(({ vhost }) => vhost.label === 'localhost').balancers[0].members[0]

function replaceWorkers(): void {
  for (const pid of childrenOf(hostyard.pid, 'worker')) process.kill(pid, 'SIGKILL')
}

it('says why an upstream fails, and lists its site first', async () => {
  await load('')
  expect(await listed()).toMatchObject([
    { vhost: { label: 'localhost' } },
    { upstreams: [{ url: DEAD, health: 'unknown', failure: null }] },
  ])
  expect((await rawRequest({ port, host: 'dead.test' })).status).toBe(503)
  expect(await answering()).toBe('ab')
  const reason = `Can't proxy to ${DEAD}: it refused the connection.`
  const [dead, balanced] = await listed()
  expect(dead.upstreams).toMatchObject([{ health: 'down', failures: 1, failure: { reason } }])
  const [first, second] = balanced.balancers[0].members
  expect([first.health, first.requests + second.requests, first.busy]).toEqual(['up', 8, 0])
  expect((await hostyard.cli(['upstream', 'list'])).stdout).toMatch(/down +1 request.*refused/)
})

it('takes a member out while its health check fails, for new workers too', async () => {
  await load('hcmethod=GET hcuri=/health hcinterval=100ms hcfails=2 hcpasses=2')
  health = { status: 503, body: '' }
  await expect.poll(answering, WAIT).toBe('b')
  expect(await memberA()).toMatchObject({
    health: 'down',
    checked: true,
    failure: { reason: 'Its health check failed: it answered GET /health with 503.' },
  })
  replaceWorkers()
  await expect.poll(async () => (await hostyard.call('GET', '/status')).body.workers, WAIT).toBe(2)
  await expect.poll(() => rawRequest({ port }), WAIT).toMatchObject({ status: 200 })
  expect(await answering()).toBe('b')
  health = { status: 200, body: 'fine' }
  await expect.poll(answering, WAIT).toBe('ab')
})

it('judges a check by its expression, and ends it with its member', async () => {
  const named = `ProxyHCExpr open {hc('body') !~ /Under maintenance/}
    ProxyHCTemplate page hcmethod=GET hcuri=/health hcinterval=100ms hcexpr=open`
  health = { status: 200, body: 'Under maintenance' }
  await load('hctemplate=page', named)
  await expect.poll(answering, WAIT).toBe('b')
  await load('')
  await expect.poll(answering, WAIT).toBe('ab')
  const before = checks
  await hostyard.cli(['upstream', 'list'])
  expect(checks).toBe(before)
})

it('drains a member until it is resumed, across a restart', async () => {
  await load('loadfactor=2')
  expect((await hostyard.cli(['upstream', 'drain', a.url])).status).toBe(0)
  expect(await answering()).toBe('b')
  expect(await hostyard.export()).toContain(`BalancerMember ${a.url} loadfactor=2 status=+N\n`)
  await hostyard.kill()
  await hostyard.serve()
  expect([await answering(), (await memberA()).drained]).toEqual(['b', true])
  const resume = { member: a.url, balancer: 'app', drained: false }
  expect((await hostyard.call('POST', '/upstreams/drain', resume)).status).toBe(200)
  expect(await answering()).toBe('ab')
  expect(await hostyard.export()).toContain(`BalancerMember ${a.url} loadfactor=2\n`)
})

it('drains a member by the path of its socket', async () => {
  const member = `BalancerMember unix:${hostyard.root('run')}/a.sock|http://inside`
  await hostyard.load(
    `Listen 127.0.0.1:${port}\n${site('s.test', `<Proxy balancer://app>\n${member}\n</Proxy>`)}`,
  )
  await hostyard.cli(['upstream', 'drain', `${hostyard.root('run')}/a.sock`])
  expect(await hostyard.export()).toMatch(/a\.sock\|http:\/\/inside"? status=\+N/)
})

it('counts an upstream that is this server, in a loop, as down', async () => {
  await hostyard.load(
    `Listen 127.0.0.1:${port}\n${site('localhost', `ProxyPass / http://127.0.0.1:${port}/`)}`,
  )
  expect((await rawRequest({ port })).status).toBe(502)
  expect((await listed())[0].upstreams).toMatchObject([
    { health: 'down', failure: { reason: expect.stringContaining('proxy loop') } },
  ])
})

it("refuses to drain what is no member, and a parameter that doesn't exist", async () => {
  const unknown = await hostyard.call('POST', '/upstreams/drain', { member: DEAD })
  expect([unknown.status, unknown.body.detail]).toEqual([404, expect.stringContaining(DEAD)])
  await expect(load('colour=red')).rejects.toThrow("colour isn't a parameter of an upstream")
})
