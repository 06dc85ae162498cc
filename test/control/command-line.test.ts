import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { runCli, temporaryFolder } from '../support/hostyard.ts'
import { twoSites } from './two-sites.ts'

describe('with no server', () => {
  let folder: string
  beforeEach(() => void (folder = temporaryFolder()))
  afterEach(() => rmSync(folder, { recursive: true }))

  const cli = (...args: string[]) => runCli([...args, '--data', join(folder, 'data')])
  const vhost = (name: string) => `<VirtualHost *:80>\nServerName ${name}\n</VirtualHost>\n`
  function file(name: string, text: string) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
    return join(folder, name)
  }

  it('creates the data directory, with one listener, and prints a token last', async () => {
    const { status, stdout } = await cli('token', 'create', 'ci')
    expect([status, existsSync(join(folder, 'data/hostyard.db'))]).toEqual([0, true])
    expect(stdout).toMatch(/^hy_\w{64}\n$/)
    expect((await cli('export')).stdout.match(/^Listen .*/gm)).toEqual(['Listen 127.0.0.1:8080'])
  })

  it('imports a tree with its includes and variables, and prints the report', async () => {
    const included = file('sites/a.conf', vhost('${NAME}').replace('</', 'Frobnicate on\n</'))
    const main = file('httpd.conf', 'Listen 80\nInclude sites/*.conf\n')
    const { status, stdout } = await cli('import', main, '--define', 'NAME=a.test')
    expect(status).toBe(0)
    expect(stdout).toContain(`${included}:3: Frobnicate`)
    expect((await cli('export')).stdout).toContain('ServerName a.test')
  })

  it('keeps every one of several imports that run at once', async () => {
    const names = ['a.test', 'b.test', 'c.test']
    const ran = await Promise.all(names.map((name) => cli('import', file(name, vhost(name)))))
    expect(ran.map(({ status }) => status)).toEqual([0, 0, 0])
    expect((await cli('export')).stdout.match(/\w\.test/g).sort()).toEqual(names)
  })

  it("checks a file by that file's lines, and exits 1 only on an error", async () => {
    const check = async (text: string) => {
      const { status, stdout } = await cli('check', file('x.conf', text), '--json')
      return [status, JSON.parse(stdout).findings]
    }
    const having = (finding: object) => expect.arrayContaining([expect.objectContaining(finding)])
    expect(await check(`Listen 80\n${vhost('a.test')}${vhost('a.test')}`)).toEqual([
      0,
      having({ code: 'name-shadowed', severity: 'warning', line: 6 }),
    ])
    expect(await check('Listen 80\nInclude gone.conf\n')).toEqual([
      1,
      having({ code: 'include-missing', severity: 'error', line: 2 }),
    ])
    expect(await check('\n</Directory>\n')).toEqual([1, having({ severity: 'error', line: 2 })])
  })

  it('says what is wrong with a missing file or a bad flag, with no stack trace', async () => {
    expect(await cli('import', 'gone.conf')).toEqual({
      status: 1,
      stdout: '',
      stderr: "hostyard: Can't read gone.conf: no such file.\n",
    })
    expect((await cli('serve', '--workers', '0')).status).toBe(2)
  })
})

describe('with a server', () => {
  const sites = twoSites()
  const cli = (...args: string[]) => sites.hostyard.cli(args)
  const lastWord = ({ stdout }) => stdout.trim().split(/\s+/).at(-1)

  it('makes a token that the server accepts', async () => {
    const Authorization = `Bearer ${lastWord(await cli('token', 'create', 'ci'))}`
    expect((await sites.call('GET', '/session', undefined, { Authorization })).body.name).toBe('ci')
  })

  it('explains a URL, from the store or from a file', async () => {
    const url = `http://blog.test:${sites.port}/`
    const told = await cli('explain', url, '--send')
    expect(told.status).toBe(0)
    expect(told.stdout).toContain(`blog.test answers 200 with ${sites.hostyard.root('blog')}`)
    const answering = async (...flags: string[]) =>
      JSON.parse((await cli('explain', url, '--json', ...flags)).stdout).vhost.serverName
    expect(await answering('--no-host', '--ip', '127.0.0.1')).toBe('shop.test')
    const other = sites.hostyard.file('other.conf', sites.vhostText('other'))
    expect(await answering('--config', other)).toBe('other.test')
  })

  it('prints the routes in match order', async () => {
    expect((await cli('routes')).stdout).toMatch(/1\. shop\.test[^]*2\. blog\.test \(name-based\)/)
  })

  it('finds no difference from a server with the same config, and one from another', async () => {
    const url = `http://127.0.0.1:${sites.port}`
    expect((await cli('compare', url)).status).toBe(0)
    const text = sites.text.replace('blog.test', 'blog.test\nRedirect / http://shop.test/')
    const differing = await cli('compare', url, '--config', sites.hostyard.file('x.conf', text))
    expect(differing).toMatchObject({ status: 1, stdout: expect.stringContaining('blog.test') })
  })

  it('drafts a change, is stopped by a pin, forces it, and rolls back', async () => {
    const good = String(await sites.revision())
    await cli('pin', 'add', `http://blog.test:${sites.port}/`, '--name', 'The blog')
    const edits = JSON.stringify([{ kind: 'delete', id: sites.blog }])
    const draft = lastWord(await sites.hostyard.cli(['draft', 'create', '-'], edits))

    const review = await cli('draft', 'apply', draft, '--dry-run')
    expect(review.stdout).toMatch(/^--- blog\.test[^]*Answered differently[^]*Broken pins/)
    const stopped = await cli('draft', 'apply', draft)
    expect(stopped).toMatchObject({ status: 1, stderr: expect.stringContaining('The blog') })
    await cli('draft', 'apply', draft, '--force')
    expect(await sites.page('blog.test')).toBe('shop')

    expect((await cli('history', '--limit', '1')).stdout).toMatch(/command line +Delete blog\.test/)
    await cli('rollback', good)
    expect(await sites.page('blog.test')).toBe('blog')
  })
})
