import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { certificateAt } from '../support/certificates.ts'
import { Hostyard } from '../support/hostyard.ts'
import { startPebble, withoutPebble, type Pebble } from '../support/pebble.ts'
import { unusedPort } from '../support/unused-port.ts'
import { add, age, onDisk, order, renew, secureSite, settled } from './steps.ts'

describe.skipIf(withoutPebble)('ACME, against Pebble', () => {
  let hostyard: Hostyard, pebble: Pebble, http: number, https: number, listeners: string

  beforeAll(async () => {
    ;[http, https] = [await unusedPort(), await unusedPort()]
    listeners = `Listen 127.0.0.1:${http}\nListen 127.0.0.1:${https}\n`
    pebble = await startPebble(http)
    hostyard = await Hostyard.start({ flags: ['--dns-hook', pebble.dnsHook, '--workers', '2'] })
    await hostyard.load(listeners)
  })
  afterAll(() => Promise.all([hostyard?.stop(), pebble?.stop()]))

  it('contacts no authority until its terms are accepted, and serves a stand-in meanwhile', async () => {
    const waiting = await add(hostyard, { source: 'acme', names: ['first.test'] })
    expect(waiting).toMatchObject({ state: 'needs-authority', standIn: true })
    await hostyard.load(listeners + secureSite(https, 'first.test', waiting))
    const ca = (await hostyard.call('GET', '/local-authority/root')).body
    await certificateAt(https, { servername: 'first.test', ca })

    const declined = { ...pebble.choice, acceptTerms: false }
    expect((await hostyard.call('PUT', '/certificate-authority', declined)).status).toBe(422)
    expect(pebble.log()).not.toContain('calling handler')

    const untrusted = { ...pebble.choice, caCertificate: undefined }
    const { body } = await hostyard.call('PUT', '/certificate-authority', untrusted)
    expect(body.errors).toMatchObject([{ field: 'caCertificate' }])

    expect((await hostyard.call('PUT', '/certificate-authority', pebble.choice)).status).toBe(200)
    expect(pebble.log()).toContain('calling handler')
    expect(await settled(hostyard, waiting.id)).toMatchObject({ state: 'valid', standIn: false })
    await expect
      .poll(() => certificateAt(https, { servername: 'first.test', ca: pebble.root }))
      .toMatchObject({ subjectaltname: 'DNS:first.test' })
  })

  it('answers HTTP-01 ahead of a redirect, a proxy and an access rule', async () => {
    const rules = {
      'moved.test': 'Redirect / http://127.0.0.1:1/',
      'passed.test': `ProxyPass / http://127.0.0.1:${await unusedPort()}/`,
      'closed.test': '<Location />\nRequire all denied\n</Location>',
    }
    const sites = Object.entries(rules).map(
      ([name, rule]) => `<VirtualHost *:${http}>\nServerName ${name}\n${rule}\n</VirtualHost>\n`,
    )
    await hostyard.load(listeners + sites.join(''))
    const issued = await order(hostyard, ...Object.keys(rules))
    expect(issued).toMatchObject({ state: 'valid', issuer: expect.stringContaining('Pebble') })
    expect(onDisk(issued).subjectAltName?.split(', ').sort()).toEqual([
      'DNS:closed.test',
      'DNS:moved.test',
      'DNS:passed.test',
    ])
  })

  it('orders a planned certificate only once a revision uses it', async () => {
    const plan = { source: 'acme', names: ['planned.test'] }
    const { body: planned } = await hostyard.call('POST', '/certificate-plans', plan)
    // By the end of a later order, this one would have begun.
    await order(hostyard, 'meanwhile.test')
    expect(await settled(hostyard, planned.id)).toMatchObject({
      state: 'planned',
      lastAttempt: null,
    })
    expect(pebble.log()).toContain('meanwhile.test')
    expect(pebble.log()).not.toContain('planned.test')
    await hostyard.load(listeners + secureSite(https, 'planned.test', planned))
    expect(await settled(hostyard, planned.id)).toMatchObject({
      state: 'valid',
      issuer: expect.stringContaining('Pebble'),
    })
  })

  it('proves a wildcard and its domain by DNS-01, and takes the records down', async () => {
    await pebble.point('wild.test', '127.0.0.9')
    const wish = { source: 'acme', names: ['*.wild.test', 'wild.test'], challenge: 'dns-01' }
    const issued = await settled(hostyard, (await add(hostyard, wish)).id)
    expect(issued).toMatchObject({ id: 'wildcard.wild.test', state: 'valid' })
    expect(onDisk(issued).checkHost('any.wild.test')).toBe('*.wild.test')
    expect(readFileSync(pebble.hookLog, 'utf8').trim().split('\n')).toEqual(
      ['add', 'add', 'remove', 'remove'].map((action) => `${action} _acme-challenge.wild.test`),
    )
  })

  it("orders again when its site's names change", async () => {
    const issued = await order(hostyard, 'shop.test')
    await hostyard.load(
      listeners + secureSite(https, 'shop.test', issued, 'ServerAlias www.shop.test'),
    )
    await expect.poll(() => onDisk(issued).checkHost('www.shop.test')).toBe('www.shop.test')
    expect(onDisk(issued).issuer).toContain('Pebble')
  })

  it('says that a name leads to another server, and keeps the old certificate', async () => {
    const issued = await order(hostyard, 'gone.test')
    const other = createServer((_, response) => response.writeHead(404).end())
    await once(other.listen(http, '127.0.0.2'), 'listening')
    onTestFinished(() => void other.close())
    await pebble.point('gone.test', '127.0.0.2')
    const failed = await renew(hostyard, issued.id)
    expect(failed).toMatchObject({ state: 'failed', standIn: false })
    expect(failed.lastAttempt?.failure).toMatchObject({
      cause: 'resolves-elsewhere',
      message: expect.stringContaining('gone.test leads to another server'),
      nextStep: expect.stringContaining('A and AAAA records of gone.test'),
    })
    expect(onDisk(issued).fingerprint256).toBe(issued.fingerprint)

    await pebble.unpoint('gone.test')
    expect(await renew(hostyard, issued.id)).toMatchObject({ state: 'valid' })
    expect(onDisk(issued).fingerprint256).not.toBe(issued.fingerprint)
  })

  it('says that nothing listens on the port, and tries again once something does', async () => {
    await hostyard.load(`Listen 127.0.0.1:${https}\n`)
    const { id, lastAttempt } = await order(hostyard, 'deaf.test')
    expect(lastAttempt?.failure).toMatchObject({
      cause: 'port-closed',
      nextStep: `Add a listener on *:${http}.`,
    })
    await hostyard.load(listeners)
    await expect.poll(async () => (await settled(hostyard, id)).state).toBe('valid')
  })

  it('says that a name has no address, on the command line too', async () => {
    await pebble.resolveAll(false)
    onTestFinished(async () => void (await pebble.resolveAll(true)))
    const { status, stdout } = await hostyard.cli(['certificate', 'add', 'nowhere.test'])
    expect(stdout).toContain('found no address for nowhere.test in DNS')
    expect(stdout).toContain('Add an A or AAAA record')
    expect(status).toBe(1)
  })

  it("renews the names that it has when a new one can't be proved", async () => {
    const issued = await order(hostyard, 'kept.test')
    await pebble.point('typo.test', '127.0.0.9')
    await hostyard.kill()
    age(issued)
    await hostyard.cli(['certificate', 'names', issued.id, 'kept.test', 'typo.test'])
    await hostyard.serve()
    const after = await settled(hostyard, issued.id)
    expect(after.lastAttempt?.failure?.message).toContain('typo.test')
    expect(onDisk(issued).subjectAltName).toBe('DNS:kept.test')
    expect(onDisk(issued).fingerprint256).not.toBe(issued.fingerprint)

    const mended = await hostyard.call('PATCH', `/certificates/${issued.id}`, {
      names: ['kept.test'],
    })
    expect(mended.body).toMatchObject({ state: 'valid', lastAttempt: null })
  })
})
