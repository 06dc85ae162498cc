import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { blankMainServer, withVhostDefaults } from '../model/defaults.ts'
import { parseDirectives } from '../syntax/parse.ts'
import { inspectDirectives } from './compile-directives.ts'
import { createEnvironment } from './environment.ts'
import { answerFor } from './preview.ts'
import { RoutingTable } from './table.ts'

const root = mkdtempSync(join(tmpdir(), 'hostyard-closed-'))
for (const folder of ['in', 'data']) mkdirSync(join(root, folder))
for (const name of ['open.txt', 'in/a.txt', 'in/a.php', 'in/a.shtml', 'in/.HTpasswd', 'data/db']) {
  writeFileSync(join(root, name), name)
}
symlinkSync('data/db', join(root, 'link'))
afterAll(() => rmSync(root, { recursive: true }))

async function statusOf(text: string, target: string) {
  const fields = { addresses: ['*:80'], documentRoot: root, directives: parseDirectives(text) }
  const table = RoutingTable.from({
    listeners: [{ address: '*:80' }],
    main: blankMainServer(),
    vhosts: [{ ...withVhostDefaults(fields), id: 'site', position: 1 }],
  })
  const request = { ip: '127.0.0.1', port: 80, host: 'site.test', target }
  return (await answerFor(table, request, createEnvironment({ hidden: [join(root, 'data')] })))
    .status
}

const inFolder = (rules: string) => `<Directory ${root}/in>\n${rules}\n</Directory>`
const kinds = (text: string) =>
  inspectDirectives(parseDirectives(text), 'vhost').map(({ kind }) => kind)

describe("what Hostyard can't honour", () => {
  it.each([
    ['AuthType Digest', 'a.txt', 403],
    ['AuthBasicProvider ldap', 'a.txt', 403],
    ['Require ldap-group staff', 'a.txt', 403],
    ['Require host example.test', 'a.txt', 403],
    ['Deny from .example.test', 'a.txt', 403],
    ['Order allow,deny\nAllow from example.test', 'a.txt', 403],
    ['SecRuleEngine On', 'a.txt', 403],
    ['<If "%{NO_SUCH} == 1">\nRequire all denied\n</If>\n<Else>\n</Else>', 'a.txt', 403],
    ['<Unknown>\nRequire all denied\n</Unknown>', 'a.txt', 403],
    ['PassengerEnabled on', 'a.txt', 403],
    ['SetHandler python-program', 'a.txt', 503],
    ['AddType application/x-httpd-php .php', 'a.php', 503],
    ['php_admin_flag engine on', 'a.php', 503],
  ])('%j refuses /in/%s with %i, says so, and leaves the rest', async (rules, name, status) => {
    const text = `${inFolder(rules)}\n<Location />\nAllowOverride None\n</Location>`
    expect(await statusOf(text, `/in/${name}`)).toBe(status)
    expect(await statusOf(text, '/open.txt')).toBe(200)
    expect(kinds(text)).toContain('fails-closed')
  })

  it("can't be opened again by an inner section", async () => {
    const text = `${inFolder('AuthType Digest')}\n<Location />\nAuthType None\nRequire all granted\n</Location>`
    expect(await statusOf(text, '/in/a.txt')).toBe(403)
  })

  it('covers a vhost with a missing include, or a guard in the wrong place', async () => {
    expect(await statusOf('Include missing.conf', '/open.txt')).toBe(503)
    expect(await statusOf('Require ip 10.1', '/open.txt')).toBe(403)
    expect(kinds('Require ip 10.1')).toEqual(['wrong-context'])
  })

  it('covers a page with server-side includes', async () => {
    const text = inFolder('Options +Includes\nAddOutputFilter INCLUDES .shtml')
    expect(await statusOf(text, '/in/a.shtml')).toBe(503)
    expect(await statusOf(text, '/in/a.txt')).toBe(200)
  })

  it.each(['Unknown on', 'SecRuleEngine Off', 'IndexOptions FancyIndexing'])(
    'does not include %j, which guards nothing',
    async (rules) => {
      expect(await statusOf(inFolder(rules), '/in/a.txt')).toBe(200)
      expect(kinds(inFolder(rules))).toEqual(['no-effect'])
    },
  )
})

describe('whatever the config grants', () => {
  const open = `Alias /alias ${root}/data\nOptions +Indexes\nErrorDocument 403 /data/db\n<Location />\nRequire all granted\n</Location>`

  it.each(['/data/db', '/data/', '/alias/db', '/link', '/in/.HTpasswd'])(
    '%s is refused',
    async (target) => {
      expect(await statusOf(open, target)).toBe(403)
    },
  )

  it("a capture can't climb out of an alias", async () => {
    const text = `AliasMatch ^/x(.*) ${root}/in/$1\nAlias /y ${root}/in/`
    expect(await statusOf(text, '/xa.txt')).toBe(200)
    expect(await statusOf(text, '/x../open.txt')).toBe(403)
    expect(await statusOf(text, '/y../open.txt')).toBe(404)
  })
})
