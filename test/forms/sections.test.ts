import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { restrict } from '../../components/tree/access.ts'
import { withCompanions } from '../../components/tree/companions.ts'
import { writeHeader } from '../../components/tree/headers.ts'
import { addPass } from '../../components/tree/passes.ts'
import { addPassword } from '../../components/tree/passwords.ts'
import { directive, withSetting } from '../../components/tree/paths.ts'
import { withEngine } from '../../components/tree/rewrites.ts'
import { editScope } from '../../components/tree/scopes.ts'
import { addRedirect, withServingKind, withServingUrl } from '../../components/tree/serving.ts'
import { aliasTarget, errorPage, scopeFor, urlPath } from '../../components/tree/typed.ts'
import { writeRedirect } from '../../server/directives/alias/syntax.ts'
import { describeWithApache } from '../support/apache.ts'
import { withoutPhpFpm } from '../support/php-fpm.ts'
import { treeOf } from '../support/short-text.ts'
import { failures, KINDS, startKinds, visit, type Kinds } from './server.ts'

let kinds: Kinds
beforeAll(async () => {
  if (!withoutPhpFpm) kinds = await startKinds()
})
afterAll(() => kinds?.stop())

const redirect = (change) => (site) =>
  addRedirect(site.directives).map((one) =>
    one.name === 'Redirect' && one.args[1] === '' ? writeRedirect(one, change) : one,
  )
const header = (change) => (site) => [
  ...site.directives,
  writeHeader(directive('Header', 'always', 'set', '', ''), change),
]
const scoped = (section, typed, add) => (site) =>
  editScope(site.directives, scopeFor(site, section, typed), add)
const password = (level) => withSetting(addPassword(level), 'AuthUserFile', [kinds.users])

const status = (answer) => answer.status
const body = (answer) => answer.body
const location = (answer) => answer.headers.location
const headerOf = (name) => (answer) => answer.headers[name]

const FRONT = { static: 'page /', app: 'app /', located: 'app /', php: 'php /', secure: 'page /' }
const isApp = (kind) => kind === 'app' || kind === 'located'
const sendsHeaders = (kind) => isApp(kind) || kind === 'php'

/** What each form makes of a site, and then each target, what is read of its answer, and the value. */
const FORMS = {
  redirect: [
    redirect({ from: urlPath('old '), to: 'http://new.test/all' }),
    () => [['/old/a', location, 'http://new.test/all/a']],
  ],
  'redirect-pattern': [
    redirect({ pattern: true, from: '^/item/(\\d+)$', to: 'http://new.test/$1' }),
    () => [['/item/7', location, 'http://new.test/7']],
  ],
  gone: [redirect({ from: '/old', status: 410 }), () => [['/old', status, 410]]],
  alias: [
    (site) => [
      ...site.directives,
      directive('Alias', urlPath('docs'), `${kinds.hostyard.folder}/manual`),
    ],
    () => [['/docs/index.html', body, 'manual']],
  ],
  'alias-slash': [
    (site) => [
      ...site.directives,
      directive('Alias', urlPath('d/'), aliasTarget('/d/', `${kinds.hostyard.folder}/manual`)),
    ],
    () => [['/d/', body, 'manual']],
  ],
  rewrite: [
    (site) => [
      ...withEngine(site.directives, true),
      directive('RewriteRule', '^/go$', 'http://new.test/', '[R]'),
    ],
    () => [['/go', location, 'http://new.test/']],
  ],
  pass: [
    (site) => addPass(site.directives, urlPath('api/'), `${kinds.app.url}/v1/`),
    () => [['/api/a', body, 'app /v1/a']],
  ],
  password: [
    scoped('Location', 'admin/', password),
    () => ['/admin', '/admin/', '/admin/a'].map((target) => [target, status, 401]),
  ],
  'password-folder': [scoped('Directory', 'admin', password), () => [['/admin/', status, 401]]],
  access: [
    scoped('Location', 'https://any.test/admin/*', (level) =>
      restrict(level, directive('Require', 'ip', '10.1')),
    ),
    () => [['/admin/a/b', status, 403]],
  ],
  'header-set': [
    header({ name: 'X-Frame-Options', values: ['DENY'] }),
    () => ['/', '/none'].map((target) => [target, headerOf('x-frame-options'), 'DENY']),
  ],
  'header-colon': [
    header({ name: 'x-frame-options:', values: ['DENY'] }),
    () => [['/', headerOf('x-frame-options'), 'DENY']],
  ],
  'header-set-successful': [
    header({ side: 'response', name: 'X-Frame-Options', values: ['DENY'] }),
    () => [['/', headerOf('x-frame-options'), 'DENY']],
  ],
  'header-remove': [
    header({ action: 'unset', name: 'X-Origin' }),
    () => [['/', headerOf('x-origin'), undefined]],
  ],
  'header-edit': [
    header({ action: 'edit', name: 'X-Origin', values: ['y', 'Y'] }),
    (kind) => [['/', headerOf('x-origin'), sendsHeaders(kind) ? 'Yes' : undefined]],
  ],
  'header-if-absent': [
    header({ action: 'setifempty', name: 'X-Origin', values: ['no'] }),
    (kind) => [['/', headerOf('x-origin'), sendsHeaders(kind) ? 'yes' : 'no']],
  ],
  'header-merge': [
    header({ action: 'merge', name: 'X-Origin', values: ['yes'] }),
    () => [['/', headerOf('x-origin'), 'yes']],
  ],
  'error-page': [
    (site) => {
      site.documentRoot ??= `${kinds.hostyard.folder}/www`
      const closed = scoped('Location', '/admin', (level) =>
        restrict(level, directive('Require', 'all', 'denied')),
      )
      return [...closed(site), directive('ErrorDocument', '403', errorPage('sorry.html'))]
    },
    () => [['/admin/', body, 'sorry']],
  ],
}

function editOf(site, form) {
  const filled = { ...site }
  const directives = withCompanions(site.directives, form(filled), filled.documentRoot !== null)
  return { kind: 'update', id: site.id, patch: { directives, documentRoot: filled.documentRoot } }
}

const verify = async (edit) =>
  (await kinds.call('POST', '/verify', { vhostId: edit.id, edits: [edit] })).checks

async function expectAnswers(ports, name, kind, form) {
  for (const [target, read, value] of [...FORMS[form][1](kind), ['/', body, FRONT[kind]]]) {
    expect.soft(read(await visit(ports, name, target)), `${name}${target}`).toBe(value)
  }
}

describe.skipIf(withoutPhpFpm)('each form', () => {
  it.each(KINDS)('does what it says to a site that is alone: %s', async (kind) => {
    const site = (await kinds.load(kinds.site(kind)))[`${kind}.test`]
    for (const [form, [fill]] of Object.entries(FORMS)) {
      const edit = editOf(site, fill)
      expect.soft(failures(await verify(edit)), form).toEqual([])
      await kinds.apply([edit])
      await expectAnswers(kinds.ports, site.serverName, kind, form)
    }
  })

  describeWithApache('beside other sites', () => {
    it('does what it says, and Apache does the same with the export', async () => {
      const all = KINDS.flatMap((kind) =>
        Object.keys(FORMS).map((form) => [`${kind}-${form}.test`, kind, form]),
      )
      const sites = await kinds.load(...all.map(([name, kind]) => kinds.site(kind, name)))
      await kinds.apply(all.map(([name, , form]) => editOf(sites[name], FORMS[form][0])))
      const expectAll = async (ports) => {
        for (const [name, kind, form] of all) await expectAnswers(ports, name, kind, form)
      }
      await expectAll(kinds.ports)
      await kinds.withApache(expectAll)
    })
  })
})

describe.skipIf(withoutPhpFpm)('the check of an edit', () => {
  const withoutLines = (tree) =>
    tree.map(({ name, args, children }) => ({
      name,
      args,
      children: children && withoutLines(children),
    }))
  const adding = (text) => (site) => [...site.directives, ...withoutLines(treeOf(text))]
  const asks = 'AuthType Basic | AuthName A | AuthUserFile /srv/users | Require valid-user'

  it.each([
    ['app', 'Redirect /old http://new.test/', /Another rule answers: ProxyPass \//],
    [
      'static',
      'Redirect /a http://a.test/ | Redirect /a/b http://b.test/',
      /Another rule answers: Redirect \/a /,
    ],
    ['static', 'RewriteRule ^/a /b', /never tried/],
    ['static', 'Alias /docs /no/such/folder', /gets 404/],
    ['static', `<Location admin> | ${asks} | </Location>`, /doesn't cover it/],
    ['static', `<Directory /admin> | ${asks} | </Directory>`, /no URL path of this site leads/],
    ['app', `<Files *> | ${asks} | </Files>`, /covers no request that goes to an app/],
    [
      'php',
      `<Location /admin> | ${asks} | </Location> | <Location /> | Require all granted | </Location>`,
      /No password is asked for/,
    ],
    [
      'secure',
      '<Location /admin> | Require ip 10.1 | </Location> | <Location /> | Require all granted | </Location>',
      /Another list replaces it/,
    ],
    ['static', 'Header always set A 1 | Header always set A 2', /It has A: 2/],
    ['app', 'ErrorDocument 404 /sorry.html', /unless ProxyErrorOverride/],
    ['app', 'FallbackResource /index.html', /no effect on an app/],
  ])('says what goes wrong on the %s site with %s', async (kind, text, message) => {
    const site = (await kinds.load(kinds.site(kind)))[`${kind}.test`]
    const edit = { kind: 'update', id: site.id, patch: { directives: adding(text)(site) } }
    expect(failures(await verify(edit))).toEqual([expect.stringMatching(message)])
  })

  it.each([
    ['app', '', 'Redirect 302 /old nowhere'],
    ['app', '', '<Location /> | Require ip nonsense | </Location>'],
    ['static', '<Location />\nRequire all denied\n</Location>', 'Header always set A 1'],
  ])("ticks no error that the edit isn't for: %s with %j gets %s", async (kind, more, text) => {
    const site = (await kinds.load(kinds.site(kind, 'a.test', '*', more)))['a.test']
    const checks = await verify({
      kind: 'update',
      id: site.id,
      patch: { directives: adding(text)(site) },
    })
    const errors = checks.filter(({ message }) => /gets 403/.test(message))
    expect(errors.length).toBeGreaterThan(0)
    expect(errors.filter(({ outcome }) => outcome === 'works')).toEqual([])
  })

  it("says that a folder's password stops holding when the site becomes an app", async () => {
    const guard = `<Directory ${kinds.hostyard.folder}/www/admin>\n${asks.replaceAll(' | ', '\n')}\n</Directory>`
    const site = (await kinds.load(kinds.site('static', 'a.test', '*', guard)))['a.test']
    const toApp = ({ directives }) =>
      withServingUrl(withServingKind(directives, 'upstream'), `${kinds.app.url}/`)
    expect(failures(await verify(editOf(site, toApp)))).toEqual([
      expect.stringMatching(/goes to an app/),
    ])
  })

  it.each([
    ['*', { serverName: 'a.test' }, /answered by another site of that name/],
    ['*', { serverName: null }, /An unknown name .* is answered by a\.test/],
    ['127.0.0.1', { serverName: 'b.test' }, /answered by a\.test, not by b\.test.*closer match/],
    ['*', { serverName: 'b.test', documentRoot: '/no/such/folder' }, /gets 404/],
  ])('says what becomes of a new site beside one on %s: %j', async (ip, fields, message) => {
    await kinds.load(kinds.site('static', 'a.test', ip))
    const edit = {
      kind: 'create',
      id: 'new',
      vhost: { addresses: [`*:${kinds.ports.plain}`], ...fields },
    }
    expect(failures(await verify(edit))).toEqual([expect.stringMatching(message)])
  })
})
