import { rmSync } from 'node:fs'
import { expect, it, onTestFinished } from 'vitest'
import { generateConfig } from '../../server/apache/generate.ts'
import { importConfig } from '../../server/apache/import.ts'
import {
  checkWithApache,
  describeWithApache,
  servableFolder,
  startApache,
} from '../support/apache.ts'
import { rawRequest } from '../support/raw-http.ts'
import { answerOnWire, layOut, recordedCases } from '../support/recorded-answers.ts'
import { unusedPort } from '../support/unused-port.ts'

async function serveExport(recorded, options = {}) {
  const root = servableFolder()
  onTestFinished(() => rmSync(root, { recursive: true }))
  const { config } = await importConfig({ text: layOut(recorded, root) }, options)
  const apache = await startApache({ config: generateConfig(config) })
  onTestFinished(() => apache.stop())
}

/** Other ports than the recorded ones, which Hostyard's own run of these cases holds. */
const moved = (recorded) =>
  JSON.parse(JSON.stringify(recorded).replace(/\b1808(?=[012]\b)/g, '2808'))

describeWithApache('Apache on the export of a recorded config', () => {
  const cases = ['classic-setups', 'selection-1.3', 'selection-2.4'].flatMap(recordedCases)

  it.each(cases.map(moved))('gives the recorded answers: $name', async (recorded) => {
    await serveExport(recorded, { dialect: recorded.dialect })
    for (const { answer, ...request } of recorded.requests) {
      expect(await answerOnWire(request), JSON.stringify(request)).toEqual(answer)
    }
  })
})

describeWithApache('Apache on an export', () => {
  async function serve(files, write) {
    const [port, other] = [await unusedPort(), await unusedPort()]
    const listen = `Listen 127.0.0.1:${port}\nListen 127.0.0.1:${other}\nDocumentRoot @ROOT@\n`
    const resolver = async () => ['127.0.0.1']
    await serveExport({ files, config: listen + write(port, other) }, { resolver })
    const status = async (target, more = {}) => (await rawRequest({ port, target, ...more })).status
    return { port, other, status }
  }

  it.each([
    '',
    '<Files *>\nRequire all granted\n</Files>',
    '<Location />\nRequire all granted\n</Location>',
    '<Location />\nAllow from all\nSatisfy any\n</Location>',
  ])('refuses .ht files under %j', async (rules) => {
    const { status } = await serve(
      ['a', '.htpasswd'],
      () => `<VirtualHost *>\n${rules}\n</VirtualHost>`,
    )
    expect([await status('/a'), await status('/.htpasswd')]).toEqual([200, 403])
  })

  it.each([
    ['no rule', '', 403],
    ['a rule for another URL', '<Proxy http://a.test/*>\nRequire all granted\n</Proxy>', 403],
    ['a rule for this URL', '<Proxy http://127.0.0.1*>\nRequire ip 127\n</Proxy>', 200],
    ['an old rule', '<Proxy *>\nOrder deny,allow\nDeny from all\nAllow from 127\n</Proxy>', 200],
  ])('with %s, answers a forward request with the status here', async (_, rules, expected) => {
    const { other, status } = await serve(
      ['a'],
      (port, other) => `<VirtualHost *:${port}>
        ServerName proxy.test
        ProxyRequests On
        ProxyPass /back/ http://127.0.0.1:${other}/
        ${rules}
      </VirtualHost>`,
    )
    expect(await status(`http://127.0.0.1:${other}/a`)).toBe(expected)
    expect([await status('/back/a'), await status('/a')]).toEqual([200, 200])
  })

  it('refuses an unguarded forward proxy that a vhost inherits', async () => {
    const { other, status } = await serve(
      ['a'],
      () => 'ProxyRequests On\n<VirtualHost *>\n</VirtualHost>',
    )
    expect(await status(`http://127.0.0.1:${other}/a`)).toBe(403)
  })

  it('answers to a host name that was an address, unless a vhost has that name', async () => {
    const site = (address, name, code) =>
      `<VirtualHost ${address}>\nServerName ${name}\nRedirect ${code} /\n</VirtualHost>\n`
    const { status } = await serve(
      [],
      () =>
        site('127.0.0.1', 'first', 404) +
        site('a.test b.test', 'second', 410) +
        site('127.0.0.1', 'b.test', 403),
    )
    expect([await status('/', { host: 'a.test' }), await status('/', { host: 'b.test' })]).toEqual([
      410, 403,
    ])
  })

  it('reads a value that looks like a defined variable as text', async () => {
    const { port } = await serve(
      [],
      () => '<VirtualHost *>\nHeader always set X ${NAME}\n</VirtualHost>\nDefine NAME changed',
    )
    expect((await rawRequest({ port })).headers.x).toBe('${NAME}')
  })

  it('starts with overlapping listeners and a wildcard name', async () => {
    const { status } = await serve(
      ['a'],
      (port) => `Listen ${port}\n<VirtualHost *>\nServerName *.a.test\n</VirtualHost>`,
    )
    expect(await status('/a')).toBe(200)
  })
})

describeWithApache("Debian's stock tree", () => {
  it('imports with no error, and Apache accepts its export', async () => {
    const { config, findings, report } = await importConfig({
      diskPath: '/etc/apache2/apache2.conf',
    })
    expect(findings).toEqual([])
    expect(report).toMatchObject({ dialect: '2.4', missingVariables: [] })
    expect(config.listeners).toMatchObject([{ address: '*:80' }])
    expect(config.vhosts).toMatchObject([{ addresses: ['*:80'], documentRoot: '/var/www/html' }])
    const exported = generateConfig(config)
    expect(generateConfig((await importConfig({ text: exported })).config)).toBe(exported)
    // It loads its own modules, and names a folder that only a running Apache has.
    const own = exported.replace(/^DefaultRuntimeDir .*$/m, '')
    expect(checkWithApache({ config: own, modules: [] }).output).toContain('Syntax OK')
  })
})
