import { execFileSync, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { chmodSync, chownSync, mkdirSync, readFileSync } from 'node:fs'
import { rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { certificateAt, testAuthority, testCertificate } from '../support/certificates.ts'
import { Hostyard, runCli, temporaryFolder } from '../support/hostyard.ts'
import { childrenOf } from '../support/processes.ts'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

const USER = 'nobody'
const id = (flag: string) => execFileSync('id', [flag, USER], { encoding: 'utf8' }).trim()
const ids = { uid: Number(id('-u')), gid: Number(id('-g')) }
const mayRead = (path: string) => spawnSync('test', ['-r', path], ids).status === 0
const words = (text: string) => text.trim().split(/\s+/)
const SLOW = { timeout: 30_000 }

/** As `setfacl -m u:USER:r` does, on a file of mode 640. Each entry is a tag, its bits and an id. */
function letReadByAcl(path: string): boolean {
  const script = `import os, struct, sys
entries = [(1, 6, -1), (2, 4, ${ids.uid}), (4, 4, -1), (16, 4, -1), (32, 0, -1)]
acl = struct.pack('<I', 2) + b''.join(struct.pack('<HHi', *one) for one in entries)
os.setxattr(sys.argv[1], 'system.posix_acl_access', acl)`
  return spawnSync('python3', ['-c', script, path]).status === 0
}

async function refusal(prepare: (folder: string) => void) {
  const folder = temporaryFolder()
  onTestFinished(() => rmSync(folder, { recursive: true }))
  prepare(folder)
  const admin = `${await unusedPort()}`
  const data = join(folder, 'data')
  return runCli(['serve', '--user', USER, '--workers', '1', '--admin', admin, '--data', data])
}

function asRoot() {
  let hostyard: Hostyard
  let port: number

  const load = (lines: string, at = port) =>
    hostyard.load(`Listen 127.0.0.1:${at}\n<VirtualHost *:${at}>\nServerName a.test
      DocumentRoot ${hostyard.root('a')}\n${lines}\n</VirtualHost>\n`)
  const get = (target = '/', more = {}) => rawRequest({ port, host: 'a.test', target, ...more })
  const preview = async (target: string, more = {}) => {
    const request = { ip: '127.0.0.1', port, host: 'a.test', target, ...more }
    return (await hostyard.call('POST', '/preview', request)).body
  }
  const log = (name: string) => readFileSync(join(hostyard.dataDir, 'logs', name), 'utf8')
  const workerPid = () => childrenOf(hostyard.pid, 'worker')[0]

  function expectNoRoot() {
    const status = readFileSync(`/proc/${workerPid()}/status`, 'utf8')
    const field = (name: string) => words(new RegExp(`^${name}:(.*)`, 'm').exec(status)?.[1] ?? '')
    expect(field('Uid')).toEqual(Array(4).fill(id('-u')))
    expect(field('Gid')).toEqual(Array(4).fill(id('-g')))
    expect(field('Groups').sort()).toEqual(words(id('-G')).sort())
    expect(field('CapPrm')).toEqual(['0000000000000000'])
  }

  beforeAll(async () => {
    // It serves as root first, as a server would whose admin adds the flag later.
    const flags = ['--allow-cgi']
    hostyard = await Hostyard.start({ flags })
    port = await unusedPort()
    await load('')
    await get('/as-root')
    await hostyard.kill()
    chmodSync(hostyard.folder, 0o755)
    flags.push('--user', USER)
    await hostyard.serve()
  })
  afterAll(() => hostyard.stop())

  it("serves with the user's ids and groups, and appends to the log that root began", async () => {
    expectNoRoot()
    expect((await get('/?as-user')).body).toBe('a')
    await expect.poll(() => log('access.log')).toMatch(/as-root[^]*as-user/)
  })

  it('writes a log that the config names', async () => {
    const path = join(hostyard.dataDir, 'logs/named.log')
    await load(`CustomLog ${path} "%U%q"`)
    await get('/?named')
    await expect.poll(() => log('named.log'), SLOW).toContain('?named')
  })

  it('has the doctor judge roots, logs and caches as the user', async () => {
    const closed = join(hostyard.folder, 'for-root')
    mkdirSync(closed, 0o700)
    await hostyard.load(`Listen 127.0.0.1:${port}\nDocumentRoot ${closed}
      CustomLog ${closed}/a.log "%U"\nCacheRoot ${closed}\nCacheEnable disk /`)
    await get()
    const doctor = async () => (await hostyard.cli(['doctor'])).stdout
    await expect.poll(doctor, SLOW).toContain('The workers report')
    const report = await doctor()
    expect(report.match(/error: The document root .*/g)).toEqual([expect.stringContaining(closed)])
    expect(report).toContain(`The log ${closed}/a.log can't be written`)
    expect(report).toContain(`The cache ${closed}/.hostyard-cache can't be written`)
  })

  it('previews what the workers answer, whatever the permissions', async () => {
    const root = hostyard.root('a')
    const put = (name: string, mode = 0o644, content = name) => {
      const path = hostyard.file(`a/${name}`, content)
      chmodSync(path, mode)
      return path
    }
    const folder = (name: string, mode: number) => {
      put(`${name}/page.txt`)
      chmodSync(join(root, name), mode)
    }
    const guarded = (name: string, rules: string) => {
      folder(name, 0o755)
      put(`${name}/.htaccess`, 0o644, `AuthType Basic\nAuthName a\n${rules}`)
    }
    const ann = `ann:{SHA}${createHash('sha1').update('secret').digest('base64')}`
    put('root-only.txt', 0o600)
    put('other-group.txt', 0o640)
    chownSync(put('own-group.txt', 0o640), 0, ids.gid)
    chownSync(put('all-but-group.txt', 0o604), 0, ids.gid)
    chownSync(put('own.txt', 0o400), ids.uid, 0)
    chownSync(put('all-but-owner.txt', 0o044), ids.uid, 0)
    folder('closed', 0o700)
    folder('unlisted', 0o711)
    folder('names-only', 0o744)
    folder('rules', 0o755)
    put('rules/.htaccess', 0o600, '# Nothing')
    guarded('users', `AuthUserFile ${put('.htusers', 0o644, ann)}\nRequire valid-user`)
    guarded('no-users', `AuthUserFile ${put('.htclosed', 0o600, ann)}\nRequire valid-user`)
    const groups = `AuthGroupFile ${put('.htgroups', 0o600, 'staff: ann')}`
    guarded('no-groups', `AuthUserFile ${root}/.htusers\n${groups}\nRequire group staff`)
    symlinkSync('root-only.txt', `${root}/to-root-only`)
    symlinkSync('closed/page.txt', `${root}/into-closed`)
    symlinkSync('../own.txt', `${root}/closed/out`)
    symlinkSync(`${root}/closed/out`, `${root}/through-closed`)
    symlinkSync('unlisted', `${root}/to-unlisted`)
    const expected = {
      '/root-only.txt': 403,
      '/other-group.txt': 403,
      '/own-group.txt': 200,
      '/all-but-group.txt': 403,
      '/own.txt': 200,
      '/all-but-owner.txt': 403,
      '/closed/': 403,
      '/closed/page.txt': 403,
      '/closed/missing.txt': 403,
      '/unlisted/': 403,
      '/unlisted/page.txt': 200,
      '/unlisted/missing.txt': 404,
      '/names-only/page.txt': 403,
      '/rules/page.txt': 403,
      '/users/page.txt': 200,
      '/no-users/page.txt': 500,
      '/no-groups/page.txt': 401,
      '/to-root-only': 403,
      '/into-closed': 403,
      '/through-closed': 403,
      '/to-unlisted/page.txt': 200,
      // Where the file system or the tools have no ACLs, this one stays closed.
      '/by-acl.txt': letReadByAcl(put('by-acl.txt', 0o640)) ? 200 : 403,
    }
    await load(
      `<Directory ${root}>\nOptions Indexes FollowSymLinks\nAllowOverride All\n</Directory>`,
    )
    const headers = { Authorization: `Basic ${btoa('ann:secret')}` }
    const [served, previewed] = [{}, {}]
    for (const target of Object.keys(expected)) {
      served[target] = (await get(target, { headers })).status
      previewed[target] = (await preview(target, { headers })).status
    }
    expect(served).toEqual(expected)
    expect(previewed).toEqual(expected)

    chmodSync(`${root}/closed`, 0o755)
    await expect.poll(async () => (await preview('/through-closed')).status).toBe(200)
    expect((await get('/through-closed')).status).toBe(200)
  })

  it('opens a low port while it runs', async () => {
    let low = 981
    while (low < 1023 && !(await isRefused({ port: low }))) low++
    await load('', low)
    expect((await get('/', { port: low })).body).toBe('a')
  })

  it('runs scripts as the user, who can read neither the database nor the socket', async () => {
    const script = hostyard.file(
      'a/id.cgi',
      '#!/bin/sh\nprintf "Content-Type: text/plain\\n\\n"; id -u',
    )
    chmodSync(script, 0o755)
    await load(`ScriptAlias /id ${script}`)
    expect((await get('/id')).body.trim()).toBe(id('-u'))
    const names = [
      'hostyard.db',
      'hostyard.db-wal',
      'control.sock',
      'supervisor.sock',
      'serve.lock',
      'snapshot/config.v1.jsonl',
      '.',
    ]
    expect(names.filter((name) => mayRead(join(hostyard.dataDir, name)))).toEqual([])
    expect(mayRead(script)).toBe(true)
  })

  it('checks a password that is set while it runs', async () => {
    const { body } = await hostyard.call('PUT', '/password-files/staff/users/ann', {
      password: 'open sesame',
    })
    await load(
      `<Location />\nAuthType Basic\nAuthName a\nAuthUserFile ${body.path}\nRequire valid-user\n</Location>`,
    )
    const headers = { Authorization: `Basic ${btoa('ann:open sesame')}` }
    expect([(await get()).status, (await get('/', { headers })).status]).toEqual([401, 200])
  })

  it('caches, and caches again after a purge', async () => {
    let count = 0
    const upstream = await startUpstream((_, response) =>
      response.setHeader('Cache-Control', 'max-age=600').end(`${++count}`),
    )
    onTestFinished(upstream.stop)
    await load(`ProxyPass / ${upstream.url}/\nCacheEnable disk /`)
    const isStored = async () => (await get()).body === (await get()).body
    await expect.poll(isStored).toBe(true)
    expect((await hostyard.cli(['cache', 'purge'])).status).toBe(0)
    const before = count
    expect(Number((await get()).body)).toBe(before + 1)
    await expect.poll(isStored).toBe(true)
  })

  it('serves with a key that only root can read, renewed, and from a replaced worker', async () => {
    const authority = await testAuthority('Test')
    const file = join(hostyard.folder, 'pair.pem')
    const issue = async (names: string[]) => {
      const { certificate, key } = await testCertificate(names, authority)
      writeFileSync(file, `${certificate}\n${key}`, { mode: 0o600 })
    }
    const served = async () =>
      (await certificateAt(port, { servername: 'a.test', ca: authority.certificate }))
        .subjectaltname
    await issue(['a.test'])
    await load(`SSLEngine on\nSSLCertificateFile ${file}`)
    expect(mayRead(file)).toBe(false)
    expect(await served()).toBe('DNS:a.test')
    expect((await preview('/')).status).toBe(200)

    await issue(['a.test', 'b.test'])
    await expect.poll(served, SLOW).toContain('b.test')

    // The control process is frozen, so the new worker has only the disk.
    const [killed, control] = [workerPid(), childrenOf(hostyard.pid, 'control')[0]]
    process.kill(control, 'SIGSTOP')
    onTestFinished(() => void process.kill(control, 'SIGCONT'))
    process.kill(killed, 'SIGKILL')
    await expect.poll(() => log('error.log'), SLOW).toContain(`Worker ${killed} ended with SIGKILL`)
    await expect.poll(served, SLOW).toContain('b.test')
    expectNoRoot()
  })

  it('refuses a copy of a key that only root can read, and holds a redirect back', async () => {
    const { certificate, key } = await testCertificate(['a.test'], await testAuthority('Test'))
    const folder = join(hostyard.folder, 'closed')
    mkdirSync(folder, 0o700)
    writeFileSync(`${folder}/pair.pem`, `${certificate}\n${key}`)
    writeFileSync(`${folder}/hostyard.json`, JSON.stringify({ held: { standIn: true } }))
    writeFileSync(`${hostyard.root('a')}/copy.txt`, key)
    const secure = await unusedPort()
    await hostyard.load(`Listen 127.0.0.1:${port}\nListen 127.0.0.1:${secure}
      <VirtualHost *:${port} *:${secure}>\nServerName a.test\nDocumentRoot ${hostyard.root('a')}
      SSLEngine on\nSSLCertificateFile ${folder}/pair.pem\nHTTPSPort ${secure}\nHTTPSRedirect On
      </VirtualHost>\n`)
    expect((await get()).status).toBe(200)
    expect((await get('/copy.txt')).status).toBe(403)
    expect([(await preview('/')).status, (await preview('/copy.txt')).status]).toEqual([200, 403])
    writeFileSync(`${folder}/hostyard.json`, JSON.stringify({ held: { standIn: false } }))
    await expect.poll(async () => (await get()).status, SLOW).toBe(301)
  })

  it('refuses a data directory that the user owns', async () => {
    const { status, stderr } = await refusal((folder) => {
      mkdirSync(join(folder, 'data'))
      chownSync(join(folder, 'data'), ids.uid, ids.gid)
    })
    expect([status, stderr]).toEqual([1, expect.stringContaining(`belongs to ${USER}`)])
  })

  it("refuses a data directory that the user can't reach", async () => {
    const { status, stderr } = await refusal((folder) => chmodSync(folder, 0o700))
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^hostyard: .* can't reach .*data\./),
    ])
  })

  it.each([
    ['root', 'another user than root'],
    ['no-such-user', 'no such user'],
  ])('refuses --user %s', async (name, reason) => {
    const { status, stderr } = await runCli(['serve', '--user', name, '--data', '/dev/null/data'])
    expect([status, stderr]).toEqual([2, expect.stringContaining(reason)])
  })
}

describe('serve --user', () => {
  const checkout = join(import.meta.dirname, '../../package.json')
  if (process.getuid?.() !== 0) {
    it('is refused without root', async () => {
      const { status, stderr } = await refusal(() => {})
      expect([status, stderr]).toEqual([2, expect.stringContaining('Only root can change users.')])
    })
  } else if (!mayRead(checkout)) {
    it("is refused where the user can't reach Hostyard's code", async () => {
      const { status, stderr } = await refusal((folder) => chmodSync(folder, 0o755))
      expect([status, stderr]).toEqual([1, expect.stringContaining("can't reach")])
    })
  } else asRoot()
})
