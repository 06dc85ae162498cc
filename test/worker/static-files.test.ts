import { randomBytes } from 'node:crypto'
import { existsSync, readdirSync, readlinkSync, renameSync, rmSync } from 'node:fs'
import { symlinkSync, truncateSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { rawRequest, type RawRequest } from '../support/raw-http.ts'
import { startDownload, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

const big = Buffer.from(randomBytes(600_000).toString('hex'))

let sites: Sites
let port: number
const get = (target: string, more: Partial<RawRequest> = {}) =>
  rawRequest({ port, target, ...more })

beforeAll(async () => {
  port = await unusedPort()
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
  const modified = new Date('2020-01-02T03:04:05Z')
  utimesSync(sites.write('www/digits.txt', '0123456789'), modified, modified)
  sites.write('www/big.txt', big)
  sites.write('www/empty.txt', '')
  sites.write('www/docs/index.html', 'docs')
  sites.write('www/.htpasswd', 'secret')
  sites.write('outside.txt', 'secret')
  sites.write('data/hostyard.db', 'secret')
  symlinkSync(sites.dataDir, join(sites.root, 'www/link'))
  const documentRoot = join(sites.root, 'www')
  const compress = 'AddOutputFilterByType BROTLI_COMPRESS;DEFLATE text/plain'
  await sites.apply({
    put: [
      vhostWith('', { documentRoot }),
      vhostWith(compress, { documentRoot, serverName: 'small.test', position: 2 }),
      vhostWith('', { documentRoot: sites.root, serverName: 'above.test', position: 3 }),
    ],
  })
})
afterAll(() => sites.stop())

describe('content', () => {
  it.each([
    ['a.html', 'text/html'],
    ['a.css', 'text/css'],
    ['a.js', 'text/javascript'],
    ['a.PNG', 'image/png'],
    ['a.no-such-type', undefined],
  ])('types %s as %s', async (name, type) => {
    sites.write(`www/${name}`, 'x')
    const { status, headers } = await get(`/${name}`)
    expect([status, headers['content-type']]).toEqual([200, type])
  })

  it('sends empty, small and large files whole', async () => {
    expect(await get('/empty.txt')).toMatchObject({ status: 200, body: '' })
    expect(await get('/digits.txt')).toMatchObject({ status: 200, body: '0123456789' })
    expect((await get('/big.txt')).bytes.equals(big)).toBe(true)
  })

  it.each(['/digits.txt', '/big.txt', '/missing'])(
    'gives HEAD %s the headers of GET',
    async (path) => {
      const [head, whole] = [await get(path, { method: 'HEAD' }), await get(path)]
      expect({ ...head.headers, date: '' }).toEqual({ ...whole.headers, date: '' })
      expect([head.status, head.body]).toEqual([whole.status, ''])
    },
  )

  it.each([
    ['gzip', gunzipSync],
    ['br', brotliDecompressSync],
  ])('compresses with %s', async (coding, decompress) => {
    const asking = { host: 'small.test', headers: { 'Accept-Encoding': coding } }
    sites.write('www/words.txt', 'word '.repeat(200))
    const [small, large] = [await get('/words.txt', asking), await get('/big.txt', asking)]
    expect(small.headers['content-encoding']).toBe(coding)
    expect(decompress(small.bytes).toString()).toBe('word '.repeat(200))
    expect(decompress(large.bytes).equals(big)).toBe(true)
    expect((await get('/words.txt', { host: 'small.test' })).body).toBe('word '.repeat(200))
  })
})

describe('conditions and ranges', () => {
  // The size, then the time in microseconds, in hexadecimal.
  const etag = `"a-${(Date.parse('2020-01-02T03:04:05Z') * 1000).toString(16)}"`

  it("has Apache's ETag and Last-Modified", async () => {
    const { headers } = await get('/digits.txt')
    expect(headers).toMatchObject({ etag, 'last-modified': 'Thu, 02 Jan 2020 03:04:05 GMT' })
  })

  it.each([
    [{ 'If-None-Match': etag }, 304, ''],
    [{ 'If-None-Match': '"other"' }, 200, '0123456789'],
    [{ 'If-Modified-Since': 'Thu, 02 Jan 2020 03:04:05 GMT' }, 304, ''],
    [{ 'If-Modified-Since': 'Thu, 02 Jan 2020 03:04:04 GMT' }, 200, '0123456789'],
    [{ 'If-Match': '"other"' }, 412, expect.not.stringContaining('0123')],
    [{ Range: 'bytes=2-4' }, 206, '234'],
    [{ Range: 'bytes=-3' }, 206, '789'],
    [{ Range: 'bytes=8-99' }, 206, '89'],
    [{ Range: 'bytes=10-' }, 416, expect.not.stringContaining('0123')],
    [{ Range: 'bytes=2-4', 'If-Range': '"other"' }, 200, '0123456789'],
  ])('answers %j with %i', async (headers, status, body) => {
    expect(await get('/digits.txt', { headers })).toMatchObject({ status, body })
  })

  it('sends a long range of a large file', async () => {
    const { bytes, headers } = await get('/big.txt', { headers: { Range: 'bytes=7-900000' } })
    expect(headers['content-range']).toBe('bytes 7-900000/1200000')
    expect(bytes.equals(big.subarray(7, 900_001))).toBe(true)
  })

  it('sends several ranges as a multipart body of the stated length', async () => {
    const { body, headers } = await get('/digits.txt', { headers: { Range: 'bytes=0-1,7-8' } })
    const boundary = /^multipart\/byteranges; boundary=(.+)$/.exec(headers['content-type'])?.[1]
    const parts = body.split(`\r\n--${boundary}`).map((part) => part.split('\r\n\r\n').pop())
    expect(parts).toEqual(['', '01', '78', '--\r\n'])
    expect(body).toHaveLength(Number(headers['content-length']))
  })
})

describe('paths', () => {
  it('adds the slash after a directory, then serves its index', async () => {
    const { status, headers } = await get('/docs?a=1', { host: `localhost:${port}` })
    expect([status, headers.location]).toEqual([301, `http://localhost:${port}/docs/?a=1`])
    expect((await get('/docs/')).body).toBe('docs')
  })

  it.each([
    ['/../outside.txt', 400],
    ['/%2e%2e/outside.txt', 400],
    ['/docs/../../outside.txt', 400],
    ['/..%2foutside.txt', 404],
    ['/digits.txt%00', 404],
    ['/.htpasswd', 403],
    ['/%2ehtpasswd', 403],
    ['/link/hostyard.db', 403],
  ])('refuses %s with %i', async (target, status) => {
    expect(await get(target)).toMatchObject({ status, body: expect.not.stringContaining('secret') })
  })

  it('hides the data directory from a document root above it', async () => {
    expect((await get('/outside.txt', { host: 'above.test' })).status).toBe(200)
    expect((await get('/data/hostyard.db', { host: 'above.test' })).status).toBe(403)
  })
})

describe('a changing disk', () => {
  it('serves a rewritten file new after 100 ms, though its size and time are the same', async () => {
    for (const content of ['one', 'two', 'six']) {
      utimesSync(sites.write('www/same.txt', content), 1000, 1000)
      await sleep(100)
      expect((await get('/same.txt')).body).toBe(content)
    }
  })

  it('never sends one version of a file under the headers of another', async () => {
    for (let size = 200_000; size < 200_020; size++) {
      renameSync(sites.write('next', Buffer.alloc(size, size)), join(sites.root, 'www/deployed'))
      const { bytes, headers } = await get('/deployed')
      expect(headers['content-length']).toBe(String(size))
      expect(bytes.equals(Buffer.alloc(size, size))).toBe(true)
    }
  })

  it('answers 404 for a file that vanished just after it was served', async () => {
    const path = sites.write('www/brief.txt', big)
    await get('/brief.txt', { method: 'HEAD' })
    rmSync(path)
    expect((await get('/brief.txt')).status).toBe(404)
  })

  it('cuts the connection, and says why, when a file shrinks on its way out', async () => {
    const path = sites.write('www/shrinking.bin', Buffer.alloc(48 * 1024 * 1024))
    const download = await startDownload({ port, path: '/shrinking.bin' })
    truncateSync(path, 10)
    await expect(buffer(download)).rejects.toThrow('aborted')
    await expect.poll(() => sites.log('error')).toContain(`${path} shrank while it was being sent.`)
  })

  it.runIf(existsSync('/proc/self/fd'))('closes the files of clients that leave', async () => {
    const path = sites.write('www/left.bin', Buffer.alloc(48 * 1024 * 1024))
    const fds = `/proc/${sites.pool.pids()[0]}/fd`
    const opened = () => readdirSync(fds).filter((fd) => readlinkSync(join(fds, fd)) === path)
    const downloads = []
    for (let n = 0; n < 5; n++) downloads.push(await startDownload({ port, path: '/left.bin' }))
    await expect.poll(opened).toHaveLength(5)
    for (const download of downloads) download.destroy()
    await expect.poll(opened).toEqual([])
  })
})
