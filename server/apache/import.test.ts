import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { importReportSchema } from '../model/import-report.ts'
import { ConfigError } from '../syntax/config-error.ts'
import { generateConfig } from './generate.ts'
import { importConfig } from './import.ts'

const known = { 'host.test': ['192.0.2.7', '2001:db8::7'] }
const resolver = async (name) => known[name] ?? Promise.reject(new Error('ENOTFOUND'))
const read = (text, options = {}) => importConfig({ text }, { resolver, ...options })
const vhost = (address, ...lines) =>
  [`<VirtualHost ${address}>`, ...lines, '</VirtualHost>\n'].join('\n')
const places = (entries) => entries.map(({ directive, line }) => `${directive}@${line}`)
const codes = ({ findings }) => findings.map(({ code, line }) => `${code}@${line}`)

describe('dialects', () => {
  it.each([
    ['Port 80', '1.3', 'Port (line 1)'],
    ['\n<Directory proxy:*>\n</Directory>', '1.3', 'Directory proxy:* (line 2)'],
    ['RewriteLog /x', '2.2', 'RewriteLog (line 1)'],
    ['NameVirtualHost *:80\n<Files x>\nOrder allow,deny\n</Files>', '2.4', 'Nothing'],
    ['<IfVersion < 2.4>\nLockFile /x\n</IfVersion>', '2.4', 'Nothing'],
    ['LockFile /x\n<Files x>\nRequire all denied\n</Files>', '2.4', 'Require all (line 3)'],
  ])('reads %j as %s', async (text, dialect, reason) => {
    const { report } = await read(text)
    expect(report).toMatchObject({ dialect, dialectReason: expect.stringContaining(reason) })
  })

  it('reports each vhost that an old Apache never chose', async () => {
    const text = ['192.0.2.1', '192.0.2.1', '_default_:*', '_default_:80'].map((one) => vhost(one))
    const imported = await read(text.join(''), { dialect: '1.3' })
    expect(codes(imported)).toEqual(['name-virtual-host-missing@3', 'default-shadowed@7'])
    expect(imported.config.listeners).toEqual([{ address: '*:80' }])
  })

  it("doesn't disable the vhosts of a fragment that only looks like 2.2", async () => {
    const { config, dialect } = await read(vhost('*:80', 'RewriteLog /x') + vhost('*:80'))
    expect([dialect, ...config.vhosts.map(({ enabled }) => enabled)]).toEqual(['2.2', true, true])
  })
})

describe('addresses', () => {
  it('resolves a host name once, and never again from the export', async () => {
    const { config } = await read(vhost('Host.Test:80'))
    expect(config.vhosts[0].addressNames).toEqual([
      { name: 'host.test', address: '192.0.2.7:80' },
      { name: 'host.test', address: '[2001:db8::7]:80' },
    ])
    const again = await read(generateConfig(config), { resolver: () => expect.unreachable() })
    expect(again.config.vhosts[0]).toEqual({ ...config.vhosts[0], id: expect.any(String) })
  })

  it('disables a vhost whose name gives no answer in time', async () => {
    vi.useFakeTimers()
    const importing = read(vhost('slow.test:80'), { resolver: () => new Promise(() => {}) })
    await vi.advanceTimersByTimeAsync(3000).finally(() => vi.useRealTimers())
    const { config } = await importing
    expect(config.listeners).toEqual([])
    expect(config.vhosts).toMatchObject([
      { enabled: false, addressNames: [{ name: 'slow.test', address: null }] },
    ])
  })

  it.each([
    [['*:80', '192.0.2.1:80', '192.0.2.1:81'], '*:80 192.0.2.1:81'],
    [['*'], '*:80'],
    [['192.0.2.1', '192.0.2.2', '192.0.2.2:81'], '192.0.2.1:80 192.0.2.2:81'],
  ])('gives a fragment on %j the listeners %s', async (addresses, expected) => {
    const { config, inferredListeners } = await read(addresses.map((one) => vhost(one)).join(''))
    expect(config.listeners.map(({ address }) => address).join(' ')).toBe(expected)
    expect(inferredListeners).toBe(true)
  })

  it.each([
    [['*:8080'], '127.0.0.1:8080'],
    [['*'], '127.0.0.1:8080 *:81'],
    [['192.0.2.1:81'], '*:81'],
    [['*:8080', '*:82', '192.0.2.1:8080'], '127.0.0.1:8080 *:82 192.0.2.1:8080'],
  ])("opens none of the server's ports wider for a fragment on %j", async (addresses, expected) => {
    const listeners = [{ address: '127.0.0.1:8080' }, { address: '*:81' }]
    const { config } = await read(addresses.map((one) => vhost(one)).join(''), { listeners })
    expect(config.listeners.map(({ address }) => address).join(' ')).toBe(expected)
  })
})

describe('variables', () => {
  const text = `Listen \${PORT}\n${vhost('*:${PORT}', 'RewriteRule ^ ${map:key}')}`

  it('asks for a missing one, and opens nothing that depends on it', async () => {
    const imported = await read(text)
    expect(imported.report.missingVariables).toEqual(['PORT'])
    expect(codes(imported)).toEqual(['undefined-variable@1', 'undefined-variable@2'])
    expect(imported.config).toMatchObject({ listeners: [], vhosts: [{ enabled: false }] })
  })

  it('takes values from the caller, but none with a line break', async () => {
    const { config } = await read(text, { variables: { PORT: '81' } })
    expect(config.vhosts).toMatchObject([{ enabled: true, addresses: ['*:81'] }])
    await expect(read(text, { variables: { PORT: '81\nListen 82' } })).rejects.toThrow('line break')
  })
})

it.each([
  ['mod_rewrite.c', true],
  ['rewrite_module', true],
  ['mod_rewrite', false],
  ['!mod_rewrite.c', false],
  ['mod_unknown.c', false],
])('takes <IfModule %s> in a fragment as %s', async (name, expected) => {
  const { config } = await read(`<IfModule ${name}>\n${vhost('*:80')}</IfModule>`)
  expect(config.vhosts.length === 1).toBe(expected)
})

it("keeps a vhost that stands in certbot's <IfModule mod_ssl.c>", async () => {
  const { config } = await read(
    `<IfModule mod_ssl.c>\n${vhost('*:443', 'SSLEngine on')}</IfModule>`,
  )
  expect(config.vhosts).toMatchObject([{ addresses: ['*:443'] }])
})

describe('a block for a module that Hostyard lacks', () => {
  const block = (...lines) =>
    vhost(
      '*:80',
      '<Location />',
      '<IfModule mod_auth_kerb.c>',
      ...lines,
      '</IfModule>',
      '</Location>',
    )
  const guard = block('AuthType Kerberos', 'Require valid-user')
  const closed = async (text) => (await read(text)).report.vhosts[0].failsClosed.length > 0

  it('fails closed if the old server had the module, or may have', async () => {
    expect(await closed(`LoadModule dir_module x\nLoadModule auth_kerb_module x\n${guard}`)).toBe(
      true,
    )
    expect(await closed(guard)).toBe(true)
  })

  it("has no effect if the old server didn't have it, or if it guards nothing", async () => {
    expect(await closed(`LoadModule dir_module x\n${guard}`)).toBe(false)
    const { report } = await read(block('Header set A b'))
    expect(places(report.vhosts[0].noEffect)).toEqual(['IfModule@3'])
  })
})

describe('the report', () => {
  const lines = ['ServerName a.test', 'Alias /a /b', 'Frobnicate 1', 'Include gone.conf']

  it('sorts the directives of each vhost, with their lines', async () => {
    const imported = await read(vhost('host.test:80', ...lines))
    const [{ works, translated, noEffect, failsClosed }] = importReportSchema.parse(
      imported.report,
    ).vhosts
    expect([works, translated, noEffect, failsClosed].map(places)).toEqual([
      ['ServerName@2', 'Alias@3'],
      ['VirtualHost@1'],
      ['Frobnicate@4'],
      ['Include@5'],
    ])
    expect(codes(imported)).toEqual(['include-missing@5'])
  })

  it('says when it had to guess a code page', async () => {
    const { report } = await read(Buffer.from('DocumentRoot /café', 'latin1'))
    expect(report.main.translated[0].message).toContain('read as Windows-1252')
  })

  it('maps a place in the config to its line', async () => {
    const text = vhost('*:80', 'ServerAlias a b', 'ServerAlias c', '<Files x>', 'A', '</Files>')
    const { config, sourceMap } = await read(`Listen 80\nListen 81\n${text}`)
    const vhostId = config.vhosts[0].id
    const sources = [
      { vhostId: null, field: 'listeners', path: [1] },
      { vhostId },
      { vhostId, field: 'serverAliases', path: [2] },
      { vhostId, path: [0, 0] },
    ]
    expect(sources.map((source) => sourceMap(source).line)).toEqual([2, 3, 5, 7])
  })
})

describe('refusals', () => {
  const chain = (line) =>
    Array.from({ length: 50 }, (_, index) => line(index + 1, index)).join('\n')
  const macros = (body) =>
    `<Macro m0 $a>\nA $a\n</Macro>\n${chain((n, p) => `<Macro m${n} $a>\n${body(p)}\n</Macro>`)}\nUse m50 x`

  it.each([
    ['nginx', 'server {\n  listen 80;\n}', 'Line 1: This looks like an nginx config'],
    ['a Caddyfile', 'a.test {\n  file_server\n}', 'a Caddyfile'],
    ['JSON', '{\n  "a": 1\n}', 'JSON'],
    ['a web page', '<!DOCTYPE html>\n<html>', 'an HTML page'],
    ['binary', '\x7fELF\x02\x01\0\0', 'a binary file'],
    ['an empty file', ' \n', 'The config is empty'],
    ['a bad port', `\n${vhost('*:99999')}`, 'Line 2: "*:99999" is not an address'],
    ['a bad IP', vhost('300.1.1.1:80'), 'Line 1: "300.1.1.1:80" is not an address'],
    ['a bad listener', 'Listen eighty', 'Line 1: Listen takes a port'],
    ['two names', vhost('*:80', 'ServerName a b'), 'Line 2: ServerName takes one argument'],
    ['a vhost in a vhost', vhost('*:80', vhost('*:81')), "Line 2: <VirtualHost> can't stand"],
    ['an unknown macro', 'Use Site a', 'Line 1: No macro "Site"'],
    ['too few values', '<Macro M $a>\n</Macro>\nUse M', 'Line 3: The macro M takes 1'],
    ['a recursive macro', '<Macro M>\nUse M\n</Macro>\nUse M', 'Line 2: The macro M uses itself'],
    ['macros that double lines', macros((p) => `Use m${p} $a\nUse m${p} $a`), 'run away'],
    ['macros that double text', macros((p) => `Use m${p} $a$a`), '32 MiB'],
    [
      'variables that double',
      `Define v0 x\n${chain((n, p) => `Define v${n} \${v${p}}\${v${p}}`)}`,
      '32 MiB',
    ],
    ['a huge config', '#'.repeat(2 ** 25 + 1), 'larger than 32 MiB'],
  ])('refuses %s', (_, text, message) => expect(read(text)).rejects.toThrow(message))

  it('throws only its own error, and exports what it accepts to a fixed point', async () => {
    const word = fc.constantFrom(
      ...['a', '80', '*:80', 'host.test:80', '$a', '${a}', '""', '"', '\\', '#', '!a', '<', '>'],
    )
    const line = (...names) =>
      fc.tuple(fc.constantFrom(...names), fc.array(word, { maxLength: 2, minLength: 1 }))
    const { lines } = fc.letrec((tie) => ({
      lines: fc
        .array(
          fc.oneof(
            { maxDepth: 2 },
            line(
              ...['Listen', 'Port', 'ServerName', 'ServerAlias', 'ServerRoot', 'Define', 'Use'],
              ...['Include', 'IncludeOptional', 'NameVirtualHost', 'Odd', '${a}', '$a', '#'],
              ...['#hostyard:off', '#hostyard:tags', '#hostyard:note', '#hostyard:begin'],
            ).map(([name, args]) => `${name} ${args.join(' ')} \n`),
            fc
              .tuple(line('VirtualHost', 'Macro', 'IfDefine', 'IfFile', 'Files'), tie('lines'))
              .map(([[name, args], body]) => `<${name} ${args.join(' ')}>\n${body}</${name}>\n`),
          ),
          { maxLength: 3 },
        )
        .map((all) => all.join('')),
    }))
    let accepted = 0
    const property = fc.asyncProperty(lines, async (text) => {
      const imported = await read(text).catch((error) => error)
      if (imported instanceof ConfigError) return
      if (imported instanceof Error) throw imported
      accepted++
      const first = generateConfig(imported.config)
      expect(generateConfig((await read(first)).config)).toBe(first)
    })
    await fc.assert(property, { seed: 3, numRuns: 3000 })
    expect(accepted).toBeGreaterThan(1000)
  })
})
