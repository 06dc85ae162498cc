import { Agent, request } from 'node:https'
import type { TLSSocket } from 'node:tls'
import { describe, expect, it, onTestFinished } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { startPebble, withoutPebble } from '../support/pebble.ts'
import { unusedPort } from '../support/unused-port.ts'
import { order, secureSite } from './steps.ts'

async function setUp(settings: object) {
  const http = await unusedPort()
  const pebble = await startPebble(http, settings)
  onTestFinished(() => pebble.stop())
  const hostyard = await Hostyard.start({ flags: ['--workers', '2'] })
  onTestFinished(() => hostyard.stop())
  const listen = `Listen 127.0.0.1:${http}\n`
  await hostyard.load(listen)
  return { pebble, hostyard, listen }
}

/** Gives the serial number of the certificate that a good answer came with. */
function get(port: number, agent: Agent): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { host: '127.0.0.1', port, agent, headers: { Host: 'busy.test' } }
    request(options, (response) => {
      const { serialNumber } = (response.socket as TLSSocket).getPeerCertificate()
      if (response.statusCode !== 200) reject(new Error(`Got ${response.statusCode}.`))
      response
        .on('error', reject)
        .on('end', () => resolve(serialNumber))
        .resume()
    })
      .on('error', reject)
      .end()
  })
}

describe.skipIf(withoutPebble)('renewal, against Pebble', () => {
  it('renews by itself, then with a new key, under load and with no failed request', async () => {
    const { pebble, hostyard, listen } = await setUp({ certificateValidityPeriod: 30 })
    await hostyard.call('PUT', '/certificate-authority', pebble.choice)
    const issued = await order(hostyard, 'busy.test')
    const [start, end] = [Date.parse(`${issued.notBefore}`), Date.parse(`${issued.notAfter}`)]
    expect((Date.parse(`${issued.nextAttempt}`) - start) / (end - start)).toBeCloseTo(2 / 3, 3)
    const port = await unusedPort()
    const site = secureSite(port, 'busy.test', issued, `DocumentRoot ${hostyard.root('busy')}`)
    await hostyard.load(`${listen}Listen 127.0.0.1:${port}\n${site}`)

    const serials = new Set<string>()
    const failures: unknown[] = []
    const deadline = Date.now() + 70_000
    const clients = [true, true, false, false].map(async (keepAlive) => {
      const agent = new Agent({ ca: pebble.root, keepAlive, maxCachedSessions: 0 })
      while (serials.size < 3 && failures.length === 0 && Date.now() < deadline) {
        await get(port, agent).then(
          (serial) => serials.add(serial),
          (error) => failures.push(error),
        )
      }
      agent.destroy()
    })
    await expect.poll(() => serials.size + failures.length, { timeout: 45_000 }).toBeGreaterThan(1)
    await hostyard.call('POST', `/certificates/${issued.id}/renew?newKey=true`)
    await Promise.all(clients)
    expect(failures).toEqual([])
    expect(serials.size).toBe(3)
  }, 120_000)

  it('binds an external account, and keeps its HMAC key to itself', async () => {
    const hmacKey = Buffer.alloc(48, 0xfb).toString('base64url')
    const { pebble, hostyard } = await setUp({
      externalAccountBindingRequired: true,
      externalAccountMACKeys: { 'key-1': hmacKey },
    })
    const choose = (externalAccount?: object) =>
      hostyard.call('PUT', '/certificate-authority', { ...pebble.choice, externalAccount })
    expect((await choose()).body.errors).toMatchObject([
      { field: 'externalAccount', message: expect.stringContaining('needs external account') },
    ])
    expect((await choose({ keyId: 'key-1', hmacKey: 'A'.repeat(64) })).body.errors).toMatchObject([
      { field: 'externalAccount' },
    ])
    expect((await hostyard.call('GET', '/certificate-authority')).body.authority).toBeNull()

    const { body } = await choose({ keyId: 'key-1', hmacKey })
    expect(body.authority).toMatchObject({
      externalKeyId: 'key-1',
      acceptedBy: 'command line (token "test")',
    })
    expect(JSON.stringify(body) + hostyard.output).not.toContain(hmacKey)
    expect(await order(hostyard, 'bound.test')).toMatchObject({ state: 'valid' })

    const wildcard = await hostyard.call('POST', '/certificates', {
      source: 'acme',
      names: ['*.a.test'],
    })
    expect(wildcard.body.detail).toContain('--dns-hook')
  })
})
