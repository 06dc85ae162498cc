import { chmodSync, existsSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

/** A process that has ended may stay listed until its new parent reaps it. */
function isRunning(pidFile: string): boolean {
  const stat = `/proc/${readFileSync(pidFile, 'utf8').trim()}/stat`
  try {
    return !/\) Z /.test(readFileSync(stat, 'utf8'))
  } catch {
    return false
  }
}

function serverWith(...flags: string[]) {
  const site = {
    hostyard: undefined as Hostyard,
    port: 0,
    script(name: string, code: string) {
      const head = `#!/bin/sh\nhead() { printf 'Content-Type: text/plain\\n\\n'; }`
      const file = site.hostyard.file(`cgi/${name}`, `${head}\n${code}\n`)
      chmodSync(file, 0o755)
      return file
    },
    ask: (name: string, more = {}) =>
      rawRequest({ port: site.port, target: `/cgi/${name}`, ...more }),
    async verdicts() {
      const url = `http://127.0.0.1:${site.port}/cgi/hello`
      const check = await site.hostyard.cli(['check'])
      const explained = await site.hostyard.cli(['explain', url, '--json'])
      const { status, file, upstream } = JSON.parse(explained.stdout)
      return { exit: check.status, findings: check.stdout, status, file, upstream }
    },
  }
  beforeAll(async () => {
    process.env.SERVER_SECRET = 'hidden'
    ;[site.hostyard, site.port] = await Promise.all([Hostyard.start({ flags }), unusedPort()])
    site.script('hello', 'head; echo hello')
    await site.hostyard.load(
      `Listen 127.0.0.1:${site.port}\nScriptAlias /cgi/ ${site.hostyard.folder}/cgi/\n`,
    )
  })
  afterAll(() => site.hostyard.stop())
  return site
}

describe('without --allow-cgi', () => {
  const site = serverWith()

  it('no script runs or is sent, and the preview and check say why', async () => {
    expect(await site.ask('hello')).toMatchObject({ status: 503 })
    expect(await site.verdicts()).toMatchObject({
      exit: 1,
      findings: expect.stringContaining('--allow-cgi'),
      status: 503,
      upstream: null,
    })
  })
})

describe('with --allow-cgi', () => {
  const site = serverWith('--allow-cgi', '--cgi-limit', '2', '--cgi-timeout', '3')

  it("a script sees nothing of the server's environment", async () => {
    site.script('env', 'head; env')
    const { body } = await site.ask('env')
    expect(body).toContain('GATEWAY_INTERFACE=CGI/1.1')
    expect(body).not.toMatch(/SERVER_SECRET|^(HOME|NODE_\w+)=/m)
  })

  it('a chunked body comes with its length', async () => {
    site.script('echo', 'head; echo "$CONTENT_LENGTH"; cat')
    const headers = { 'Transfer-Encoding': 'chunked' }
    const body = '3\r\nabc\r\n0\r\n\r\n'
    expect((await site.ask('echo', { method: 'POST', headers, body })).body).toBe('3\nabc')
  })

  it('a script that overruns is ended with all it started, even if it resists', async () => {
    const file = site.script('stuck', `trap '' TERM; sleep 60 & echo $! > stuck.pid; wait`)
    expect((await site.ask('stuck')).status).toBe(504)
    await expect.poll(() => isRunning(`${file}.pid`)).toBe(false)
  })

  it('scripts past the limit wait their turn', async () => {
    site.script('count', 'touch in.$$; sleep 0.2; head; ls in.* | wc -l; rm in.$$')
    const answers = await Promise.all(Array.from({ length: 6 }, () => site.ask('count')))
    expect(answers.map(({ status }) => status)).toEqual(Array(6).fill(200))
    expect(Math.max(...answers.map(({ body }) => Number(body)))).toBe(2)
  })

  it('the preview and check agree, also once the server has stopped', async () => {
    const file = `${site.hostyard.folder}/cgi/hello`
    const expected = { exit: 0, status: null, file, upstream: `cgi:${file}` }
    expect((await site.ask('hello')).body).toBe('hello\n')
    expect(await site.verdicts()).toMatchObject(expected)
    await site.hostyard.kill()
    expect(await site.verdicts()).toMatchObject(expected)
  })
})

describe('with a long --cgi-timeout', () => {
  const site = serverWith('--allow-cgi', '--cgi-limit', '1')

  it('a full server answers 503, and a client that leaves ends its script', async () => {
    const pidFile = `${site.script('slow', 'echo $$ > pid; mv pid slow.pid; sleep 50')}.pid`
    const client = connect(site.port, '127.0.0.1')
    client.write('GET /cgi/slow HTTP/1.1\r\nHost: localhost\r\n\r\n')
    await expect.poll(() => existsSync(pidFile)).toBe(true)
    expect((await site.ask('hello')).status).toBe(503)
    client.destroy()
    await expect.poll(() => isRunning(pidFile)).toBe(false)
    expect((await site.ask('hello')).status).toBe(200)
  })
})
