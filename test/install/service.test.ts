import { spawnSync } from 'node:child_process'
import { join, resolve } from 'node:path'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { Hostyard, runCli } from '../support/hostyard.ts'

const BIN = join(import.meta.dirname, '../../bin/hostyard.js')

async function unit(...flags: string[]) {
  const { stdout } = await runCli(['service', ...flags])
  return stdout.split('\n')
}

afterEach(() => vi.unstubAllEnvs())

describe('hostyard service', () => {
  it('runs the installed command without root, and lets it bind low ports', async () => {
    const lines = await unit()
    const start = lines.find((line) => line.startsWith('ExecStart='))?.replaceAll('"', '')
    expect(start).toBe(`ExecStart=${process.execPath} ${BIN} serve --data /var/lib/hostyard`)
    expect(lines).toEqual(
      expect.arrayContaining([
        'User=hostyard',
        'AmbientCapabilities=CAP_NET_BIND_SERVICE',
        'CapabilityBoundingSet=CAP_NET_BIND_SERVICE',
        'StateDirectory=hostyard',
      ]),
    )
  })

  it("passes serve's flags on, and quotes what systemd would read otherwise", async () => {
    const data = ['--data', '/srv/my "100%" $HOME\\']
    const lines = await unit(...data, '--no-access-log', '--admin-cert', 'a.pem', '--user', 'web')
    const start = lines.find((line) => line.startsWith('ExecStart='))
    expect(start).toContain(String.raw`serve --data "/srv/my \"100%%\" $$HOME\\" --no-access-log `)
    expect(start).toContain(`--admin-cert=${resolve('a.pem')}`)
    expect(start).not.toContain('--user')
    expect(lines).toContain(String.raw`ReadWritePaths="/srv/my \"100%%\" $HOME\\"`)
    expect(lines).toContain('User=web')
  })

  it.each([
    ['/tmp/data', true],
    ['/var/tmp/data', true],
    ['/tmpfs/data', false],
  ])('knows whether PrivateTmp hides %s', async (data, hidden) => {
    const { status, stderr } = await runCli(['service', '--data', data])
    expect([status, stderr.includes('PrivateTmp')]).toEqual([0, hidden])
  })

  it.each([
    [['--data', '/srv/a\nUser=root'], 1, 'control character'],
    [['--user', 'a b'], 2, 'It must be a name'],
    [['--user', 'root'], 2, 'another user than root'],
    [['--user', '0'], 2, 'another user than root'],
    [['--workers', 'many'], 2, 'It must be a number'],
  ])('prints no unit for %j', async (flags, status, reason) => {
    const ran = await runCli(['service', ...flags])
    expect(ran).toEqual({ status, stdout: '', stderr: expect.stringContaining(reason) })
  })
})

describe('environment variables', () => {
  it('exist for every flag of serve', () => {
    const help = spawnSync(process.execPath, [BIN, 'serve', '--help'], { encoding: 'utf8' }).stdout
    const flags = [...help.matchAll(/^ {2}--([a-z-]+)/gm)].map(([, name]) => name)
    expect(flags).toEqual(expect.arrayContaining(['data', 'user', 'no-access-log']))
    const variables = flags.map((name) => `HOSTYARD_${name?.toUpperCase().replaceAll('-', '_')}`)
    expect(help.match(/HOSTYARD_\w+/g)).toEqual(variables)
  })

  it('set flags, yield to flags, and can say no', async () => {
    vi.stubEnv('HOSTYARD_DASHBOARD_URL', 'http://panel.test')
    vi.stubEnv('HOSTYARD_WORKERS', '3')
    vi.stubEnv('HOSTYARD_ADMIN_HTTPS', 'false')
    vi.stubEnv('HOSTYARD_USER', '')
    const hostyard = await Hostyard.start()
    onTestFinished(() => hostyard.stop())
    expect(hostyard.output).toContain('Dashboard: http://panel.test/')
    expect(hostyard.output).toContain('1 worker.')
    expect((await hostyard.call('GET', '/status')).status).toBe(200)
  })

  it.each([
    ['HOSTYARD_ALLOW_CGI', 'never', 'HOSTYARD_ALLOW_CGI must be true or false'],
    ['HOSTYARD_WORKERS', '0', "from env 'HOSTYARD_WORKERS' is invalid"],
  ])('refuse %s=%s', async (name, value, reason) => {
    vi.stubEnv(name, value)
    const { status, stderr } = await runCli(['serve', '--data', '/dev/null/data'])
    expect([status, stderr]).toEqual([2, expect.stringContaining(reason)])
  })
})
