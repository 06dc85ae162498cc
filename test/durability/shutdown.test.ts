import { readFileSync } from 'node:fs'
import type { ServerResponse } from 'node:http'
import { expect, it, onTestFinished } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

it('finishes open requests on SIGTERM, and exits although one never ends', async () => {
  const waiting = new Map<string, ServerResponse>()
  const upstream = await startUpstream(({ url }, response) => waiting.set(url, response))
  const hostyard = await Hostyard.start()
  onTestFinished(async () => void (await Promise.all([hostyard.stop(), upstream.stop()])))
  const port = await unusedPort()
  await hostyard.load(`Listen 127.0.0.1:${port}\nProxyPass / http://127.0.0.1:${upstream.port}/`)
  const slow = rawRequest({ port, target: '/slow' })
  const endless = rawRequest({ port, target: '/endless' }).catch(() => 'cut off')
  await expect.poll(() => waiting.size).toBe(2)

  const exited = hostyard.kill('SIGTERM')
  await expect.poll(() => isRefused({ port }).catch(() => false)).toBe(true)
  waiting.get('/slow').end('finished')
  expect((await slow).body).toBe('finished')
  expect([await exited, await endless]).toEqual([0, 'cut off'])
  const log = readFileSync(`${hostyard.dataDir}/logs/access.log`, 'utf8')
  expect(log).toContain('"GET /endless HTTP/1.1" 499 ')
})
