import { readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, it } from 'vitest'
import { mainServerSchema, vhostSchema } from '../model/config.ts'
import { walkDirectives } from '../model/directive.ts'
import { parseDirectives } from '../syntax/parse.ts'
import { importVhost } from './fragment.ts'
import { exportSourceMap, generateConfig, generateVhost } from './generate.ts'
import { importConfig } from './import.ts'
import { NO_OVERRIDES_BLOCK } from './markers.ts'

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')
const exported = async (text) => generateConfig((await importConfig({ text })).config)
const names = readdirSync(new URL('fixtures', import.meta.url)).filter((one) => /\.conf$/.test(one))

describe.each(names)('%s', (name) => {
  const text = fixture(name)

  it('exports as expected, and to a fixed point', async () => {
    const first = await exported(text)
    const body = first
      .replace(new RegExp(`${NO_OVERRIDES_BLOCK.join('\n')}\n\n?`), '')
      .replace(/\n#hostyard:begin refuse \.ht files.*/s, '')
      .split('\n')
      .slice(3)
      .join('\n')
    expect(body).toBe(fixture(name.replace(/conf$/, 'expected')))
    expect(await exported(first)).toBe(first)
  })

  it('exports the same however it was saved', async () => {
    const variants = [
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      text.trimEnd(),
      `\ufeff${text}`,
      text.replace(/^ +/gm, '\t'),
      text.replace(/(?<!\\)\n/g, '  \n\n'),
      text.replace(/^(?!.*Frob)\s*<?\/?\w+ /gm, (word) => word.toUpperCase()),
      iconv.encode(text, 'utf16-le', { addBOM: true }),
      iconv.encode(text, 'windows-1252'),
    ]
    for (const variant of variants) expect(await exported(variant)).toBe(await exported(text))
  })
})

describe('a random config with hostile text', () => {
  const pieces = [
    ...['a', ' ', '\t', '"', "'", '\\', '#', '<', '>', '}', '$', 'é', '\u00a0', '...'],
    ...['${X}', '${', '${HOSTYARD_DOLLAR}', 'hostyard:off ', 'hostyard:end', '</VirtualHost>'],
  ]
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 5 })
  const filled = text.filter((one) => one.trim() !== '')
  const comment = fc.array(text, { minLength: 1, maxLength: 2 }).map((lines) => lines.join('\n'))
  const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 })
  const node = (model) => fc.record({ ...model, comment }, { requiredKeys: Object.keys(model) })
  const { directives } = fc.letrec((tie) => ({
    directives: few(
      fc.oneof(
        { maxDepth: 2 },
        node({ name: fc.constantFrom('setenv', 'RewriteRule', 'Odd', '#'), args: few(text) }),
        node({ name: fc.constant('Require'), args: text.map((one) => ['expr', one]) }),
        node({ name: fc.constant('Define'), args: text.map((one) => ['X', one]) }),
        node({ name: fc.constant('ProxyRequests'), args: fc.constant(['on']) }),
        node({ name: fc.constant('Files'), args: few(text), children: tie('directives') }),
      ),
    ),
  }))
  const hostName = fc.constantFrom('a.test', '*.b.test', '${X}.test', '#', 'https://c.test:8')
  const server = {
    serverName: fc.option(hostName),
    documentRoot: fc.option(filled),
    directives,
    comments: fc.record(
      { addresses: comment, serverName: comment, documentRoot: comment, serverAliases: comment },
      { requiredKeys: [] },
    ),
  }
  const vhost = fc.record({
    ...server,
    enabled: fc.boolean(),
    addresses: few(fc.constantFrom('*:80', '*:*', '[::1]:80'), 1),
    addressNames: few(fc.record({ name: hostName, address: fc.constantFrom('*:80', null) })),
    serverAliases: few(hostName),
    serverPath: fc.option(filled),
    tags: few(filled.filter((one) => one.length < 64)),
    note: text,
  })
  const listener = node({ address: fc.constantFrom('*:80', '0.0.0.0:80', '[::1]:81') })
  const configs = fc
    .record({ listeners: few(listener), main: fc.record(server), vhosts: few(vhost) })
    .map(({ listeners, main, vhosts }) => ({
      listeners,
      main: mainServerSchema.parse(main),
      vhosts: vhosts.map((one, at) => vhostSchema.parse({ ...one, id: `v${at}`, position: at })),
    }))
  const holds = (check) => fc.assert(fc.asyncProperty(configs, check), { seed: 2, numRuns: 400 })
  const shape = (tree) =>
    [...walkDirectives(tree)]
      .filter(({ directive }) => directive.name !== '#')
      .map(({ directive: { name, args }, path }) => [
        path.length,
        name.toLowerCase(),
        // Some spellings of these two can only be kept by an equivalent one.
        /^(?:RewriteRule|ProxyRequests)$/.test(name) ? args.length : args,
      ])
  const values = ({ id, position, comments, directives, ...fields }) => [fields, shape(directives)]

  it('comes back from its export with every value, and exports to the same bytes', () =>
    holds(async (config) => {
      const first = generateConfig(config)
      const again = (await importConfig({ text: first })).config
      expect(generateConfig(again)).toBe(first)
      expect([again.main, ...again.vhosts].map(values)).toEqual(
        [config.main, ...config.vhosts].map(values),
      )
    }))

  it('shows Apache the enabled vhosts alone', () =>
    holds(async (config) => {
      const seen = parseDirectives(generateConfig(config)).filter(
        (one) => one.name === 'VirtualHost',
      )
      const enabled = config.vhosts.filter((one) => one.enabled)
      expect(seen.map(({ args }) => args)).toEqual(enabled.map(({ addresses }) => addresses))
    }))

  it('maps each directive to its line of the export', () =>
    holds(async (config) => {
      const lines = generateConfig(config).toLowerCase().split('\n')
      const map = exportSourceMap(config)
      const wordAt = (source) =>
        /^(?:#hostyard:off|[ <])*(\w+)/.exec(lines[map(source).line - 1])[1]
      for (const { id: vhostId = null, directives, documentRoot } of [
        config.main,
        ...config.vhosts,
      ]) {
        if (vhostId) expect(wordAt({ vhostId })).toBe('virtualhost')
        if (documentRoot) expect(wordAt({ vhostId, field: 'documentRoot' })).toBe('documentroot')
        for (const { directive, path } of walkDirectives(directives)) {
          if (directive.name === '#') continue
          expect(wordAt({ vhostId, path })).toBe(directive.name.toLowerCase())
        }
      }
    }))
})

describe('one vhost as text', () => {
  it('comes back with its switch, tags and note', async () => {
    const text = [
      '# Above',
      '#hostyard:off <VirtualHost *:80>',
      '#hostyard:off     #hostyard:note "Back in May"',
      '#hostyard:off     #hostyard:tags shop "big one"',
      '#hostyard:off </VirtualHost>\n',
    ].join('\n')
    const vhost = await importVhost(text)
    expect(vhost).toMatchObject({ enabled: false, note: 'Back in May', tags: ['shop', 'big one'] })
    expect(generateVhost(vhost)).toBe(text)
  })

  const one = '<VirtualHost *:80>\n</VirtualHost>\n'
  it.each([
    ['# Nothing', 'There is no <VirtualHost>'],
    [one + one, 'Line 3: Only one'],
    [`${one}Listen 81`, 'Line 3: This must stand inside'],
    [`${one}\nOptions None`, 'Line 4: This must stand inside'],
  ])('refuses %j', (text, message) => expect(importVhost(text)).rejects.toThrow(message))
})
