import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { expect, it } from 'vitest'
import { cachedSites, type Reply } from '../support/cached-site.ts'

const { site, sites } = await cachedSites(2)
const FRESH = { 'Cache-Control': 'max-age=600' }
const sending =
  (body: Buffer, headers = {}): Reply =>
  (_, out) =>
    out.writeHead(200, { ...FRESH, 'Content-Length': body.length, ...headers }).end(body)

let roots = 0
const newRoot = () => dirname(sites().write(`root${++roots}/keep.txt`, 'kept'))

function filesIn(root: string, pattern = /^[0-9a-f]{40}$/): string[] {
  return readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(basename(name)))
    .map((name) => join(root, name))
}

async function killWorkers() {
  const { pool } = sites()
  const old = pool.pids()
  for (const pid of old) process.kill(pid, 'SIGKILL')
  const replaced = () => pool.pids().filter((pid) => !old.includes(pid)).length
  await expect.poll(replaced, { timeout: 60_000 }).toBe(2)
}

it('outlives its workers, and keeps nothing of a response that they were writing', async () => {
  const root = newRoot()
  const half: Reply = (_, out) => out.writeHead(200, { ...FRESH, 'Content-Length': 9 }).write('ha')
  const { get, asked } = await site([FRESH, half, FRESH], `CacheRoot ${root}`)
  await get()
  const cut = get({}, { target: '/half' }).catch(() => {})
  await expect.poll(() => filesIn(root, /\.tmp$/)).toHaveLength(1)
  await killWorkers()
  await cut
  for (const { body } of await Promise.all(Array.from({ length: 20 }, () => get()))) {
    expect(body).toBe('1')
  }
  expect([(await get({}, { target: '/half' })).body, asked.length]).toEqual(['3', 3])
}, 90_000)

it.each([
  ['is empty', (path: string) => truncateSync(path, 0)],
  ['is cut short', (path: string) => truncateSync(path, 200)],
  ['has another body', (path: string) => writeFileSync(path, readFileSync(path).fill(0, 0, 1))],
  [
    'has lost its folders',
    (path: string) => rmSync(join(path, '../../../..'), { recursive: true }),
  ],
])('fetches and stores again when a file %s', async (_, damage) => {
  const root = newRoot()
  const { get } = await site([FRESH], `CacheRoot ${root}`)
  await get()
  damage(filesIn(root)[0])
  expect([(await get()).body, (await get()).body]).toEqual(['2', '2'])
})

it('streams a large body and its ranges, and revalidates it in place', async () => {
  const body = randomBytes(5_000_000)
  const replies = [sending(body, { ETag: '"a"', Age: '900' }), { status: 304, ...FRESH }]
  const { get, asked } = await site(replies, 'CacheMaxFileSize 10M')
  for (let n = 0; n < 3; n++) expect((await get()).bytes.equals(body)).toBe(true)
  const part = await get({ Range: 'bytes=4000000-4300000' })
  expect(part.bytes.equals(body.subarray(4_000_000, 4_300_001))).toBe(true)
  expect(asked).toHaveLength(2)
})

it('passes on whole a body that turns out too large, and leaves no file', async () => {
  const [root, body] = [newRoot(), randomBytes(3_000_000)]
  const { get } = await site([(_, out) => out.writeHead(200, FRESH).end(body)], `CacheRoot ${root}`)
  expect((await get()).bytes.equals(body)).toBe(true)
  await expect.poll(() => filesIn(root, /^[0-9a-f]{40}/)).toEqual([])
})

it('stays within CacheSize, drops the oldest, and deletes nothing but its own', async () => {
  const root = newRoot()
  const config = `CacheRoot ${root}\nCacheSize 200`
  const { get, asked } = await site([sending(randomBytes(15_000))], config)
  const neighbour = await site([FRESH], `CacheRoot ${root}`)
  await get({}, { target: '/first' })
  const shard = dirname(filesIn(root)[0])
  await neighbour.get()
  const outside = sites().write(`outside/${'a'.repeat(40)}`, 'kept')
  const strangers = [join(shard, 'notes.txt'), join(root, 'b'.repeat(39))]
  for (const path of strangers) writeFileSync(path, 'kept')
  symlinkSync(dirname(outside), join(shard, '..', basename(shard) === '00' ? '01' : '00'))

  const size = (path: string) => statSync(path, { throwIfNoEntry: false })?.size ?? 0
  for (let round = 0; round < 10; round++) {
    await Promise.all([1, 2, 3, 4, 5].map((n) => get({}, { target: `/${round}/${n}` })))
    expect(filesIn(root).reduce((sum, path) => sum + size(path), 0)).toBeLessThan(200 * 1024)
  }
  for (const target of ['/last', '/last', '/first']) await get({}, { target })
  expect(asked).toHaveLength(1 + 50 + 2)
  expect([outside, ...strangers, join(root, 'keep.txt')].every(existsSync)).toBe(true)
  expect((await neighbour.get()).body).toBe('1')
})

it('passes responses on while its folder is unwritable, says why, and recovers', async () => {
  const blocked = sites().write('blocked', 'a file')
  const { get } = await site([FRESH], `CacheRoot ${blocked}/cache`)
  const answers = [await get(), await get({}, { method: 'DELETE' }), await get()]
  expect(answers.map(({ body }) => body)).toEqual(['1', '2', '3'])
  expect(answers[2].headers['cache-status']).toMatch(/detail=disk$/)
  await expect.poll(() => sites().log('error')).toContain('a part of that path is a file')
  rmSync(blocked)
  expect([(await get()).body, (await get()).body]).toEqual(['4', '4'])
})

it.skipIf(!existsSync('/dev/full'))('passes responses on when the disk fills up', async () => {
  const root = newRoot()
  const area = join(root, '.hostyard-cache/shared')
  mkdirSync(area, { recursive: true })
  symlinkSync('/dev/full', join(area, 'tally'))
  const { get } = await site([FRESH], `CacheRoot ${root}`)
  expect([(await get()).body, (await get()).body]).toEqual(['1', '2'])
  await expect.poll(() => sites().log('error')).toContain('the disk is full')
})

it('never serves or lists its files, even from inside a document root', async () => {
  const root = newRoot()
  const config = `CacheRoot ${root}\nProxyPass /files !\nAlias /files ${root}\nOptions +Indexes`
  const { get } = await site([FRESH], config)
  await get()
  const [entry] = filesIn(root)
  symlinkSync(entry, join(root, 'link'))
  const statusOf = async (path: string) => (await get({}, { target: `/files/${path}` })).status
  const paths = ['keep.txt', relative(root, entry), '.hostyard-cache/', 'link']
  expect(await Promise.all(paths.map(statusOf))).toEqual([200, 403, 403, 403])
  const listing = (await get({}, { target: '/files/' })).body
  expect([listing.includes('keep.txt'), listing.includes('hostyard-cache')]).toEqual([true, false])
})
