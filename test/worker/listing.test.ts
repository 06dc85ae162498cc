import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { hashSync } from 'bcryptjs'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { rawRequest } from '../support/raw-http.ts'
import { startDownload, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

/** More than two of the batches in which a folder is read. */
const NAMES = Array.from({ length: 2500 }, (_, n) => `${(n * 7919) % 2500}.txt`)
/** Its match waits in the queue for slow patterns, and then fails. */
const SLOW = `${'a'.repeat(13)}.txt`
let sites: Sites
let port: number

beforeAll(async () => {
  port = await unusedPort()
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
  for (const name of [...NAMES, 'é.txt', 'secret.txt', 'x.bak', SLOW])
    sites.write(`www/many/${name}`, '')
  const directives = `Options +Indexes
    IndexIgnore *.bak
    <FilesMatch "^(?=(a+)+$)">
      Require all denied
    </FilesMatch>
    AddOutputFilterByType DEFLATE text/html
    CustomLog ${sites.root}/sizes.log "%q %b"
    <Files secret.txt>
      AuthType Basic
      AuthName Secret
      AuthUserFile ${sites.write('users', `ann:${hashSync('pw', 4)}\n`)}
      Require valid-user
    </Files>`
  await sites.apply({ put: [vhostWith(directives, { documentRoot: `${sites.root}/www` })] })
})
afterAll(() => sites.stop())

const list = (more = {}) => rawRequest({ port, target: '/many/', ...more })
const linksIn = (page: string) => [...page.matchAll(/<a href="[^/"]+">(.*?)</g)].map(([, a]) => a)
const VISIBLE = [...NAMES.toSorted(), SLOW, 'é.txt']

it('lists a large folder whole and in order, to clients that ask at once', async () => {
  const [plain, old, packed] = await Promise.all([
    list({ target: '/many/?plain' }),
    list({ version: '1.0' }),
    list({ headers: { 'Accept-Encoding': 'gzip' } }),
  ])
  expect(linksIn(plain.body)).toEqual(VISIBLE)
  expect(plain.body).toMatch(/^<!DOCTYPE.*Index of \/many.*Parent Directory.*<\/html>\n$/s)
  expect([old.body, String(gunzipSync(packed.bytes))]).toEqual([plain.body, plain.body])
  await expect
    .poll(() => readFileSync(`${sites.root}/sizes.log`, 'utf8'))
    .toContain(`?plain ${plain.bytes.length}\n`)
})

it('waits for the check of a password that one entry needs', async () => {
  const { body } = await list({ headers: { Authorization: `Basic ${btoa('ann:pw')}` } })
  expect(linksIn(body)).toEqual([...NAMES.toSorted(), SLOW, 'secret.txt', 'é.txt'])
})

it('answers HEAD with no body', async () => {
  const { status, headers, body } = await list({ method: 'HEAD' })
  expect([status, headers['content-type'], body]).toEqual([200, 'text/html;charset=UTF-8', ''])
})

it('goes on serving after clients have left in the middle', async () => {
  const asked = { port, path: '/many/', headers: { host: 'localhost' } }
  for (let n = 0; n < 3; n++) (await startDownload(asked)).destroy()
  expect(linksIn((await list()).body)).toEqual(VISIBLE)
  expect(sites.log('error')).toBe('')
})
