import fc from 'fast-check'
import { differential, targets } from './differential.ts'

const pick = (...choices: string[]) => fc.constantFrom(...choices)
const words = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(' '))
const lines = (line: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(line, { minLength: 1, maxLength, size: 'max' }).map((all) => all.join('\n'))

const prefix = pick('/x', '/x/', '/dir', '/dir/', '/dir/sub', '/private', '/a.html', '/bare')
const flags = pick(
  '',
  '[L]',
  '[L]',
  '[END]',
  '[R,L]',
  '[R=301]',
  '[PT]',
  '[F]',
  '[C]',
  '[S=1]',
  '[NC,L]',
  '[QSA,L]',
  '[DPI]',
  '[E=seen:1]',
)
const condition = pick(
  '',
  '',
  'RewriteCond %{REQUEST_FILENAME} !-f\n',
  'RewriteCond %{REQUEST_FILENAME} -d [OR]\nRewriteCond %{QUERY_STRING} q\n',
  'RewriteCond %{ENV:REDIRECT_STATUS} ^$\n',
  'RewriteCond %{REQUEST_URI} !^/dir\n',
)
const rewrite = (pattern: fc.Arbitrary<string>, ...relative: string[]) =>
  words(
    condition,
    'RewriteRule',
    pattern,
    pick(
      '-',
      '/a.html',
      '/dir/$1',
      '/x/$1',
      '/dir/',
      '/b.html?k=$1',
      'http://to.test/$1',
      ...relative,
    ),
    flags,
  )

const access = pick(
  'Require all denied',
  'Require all granted',
  'Require ip 127.1',
  'Require env seen',
  'Order allow,deny\nAllow from 127.0',
  'Deny from 127.1',
  '<Limit POST>\nRequire all denied\n</Limit>',
)
const setting = pick(
  'DirectoryIndex a.html',
  'DirectoryIndex none b.txt index.html',
  'Options +Indexes',
  'FallbackResource /b.html',
  'ErrorDocument 404 /errors/404.html',
  'ErrorDocument 403 /errors/403.html',
  'Header always append X-Mark one',
  'Header append X-Other two',
)
const redirect = fc.oneof(
  words('Redirect', prefix, pick('http://to.test/r', '/dir/')),
  words('RedirectMatch 301', pick('\\.txt$', '^/x/(.*)'), '/dir/$1'),
)
const inFolder = fc.oneof(
  access,
  setting,
  redirect,
  rewrite(
    pick('^(.*)$', '^x/?(.*)', '^(a)\\.html$', '^$', '(.*)\\.txt$', '^(sub)'),
    'a.html',
    'sub/$1',
  ).map((rule) => `RewriteEngine On\n${rule}`),
)
const section = (open: fc.Arbitrary<string>, inner: fc.Arbitrary<string>) =>
  fc.tuple(open, lines(inner, 2)).map(([tag, body]) => `<${tag}>\n${body}\n</${tag.split(' ')[0]}>`)
const inServer = fc.oneof(
  setting,
  redirect,
  words(
    'Alias',
    prefix,
    pick('@ROOT@/other', '@ROOT@/other/', '@ROOT@/www/dir', '@ROOT@/other/x.txt'),
  ),
  rewrite(
    pick('^/x/?(.*)', '^/dir/(.*)', '(.*)\\.txt$', '^/(private)', '!^/(dir|a)'),
    '@ROOT@/other/$1',
  ),
  section(
    words('Directory', pick('@ROOT@/www', '@ROOT@/www/dir', '@ROOT@/other', '@ROOT@/www/*')),
    inFolder,
  ),
  section(
    pick(
      'Location /dir',
      'Location /x',
      'LocationMatch \\.html$',
      'Files a.html',
      'FilesMatch \\.txt$',
      'DirectoryMatch sub',
      `If "%{QUERY_STRING} == 'q'"`,
    ),
    fc.oneof(access, setting),
  ),
)

const paths = targets`/ /a.html /a.txt /x /x/ /x/a.html /x/x.txt?q /dir /dir/ /dir/?q /dir/a.html /dir/b.txt /dir/x/y /dir/sub
  /dir/sub/c.html /private/ /private/a.html /bare/ /none/deep`
const requests = [
  ...paths,
  ...paths.slice(0, 10).map((target) => ({ target, client: '127.1.0.1', method: 'POST' })),
]

const scenario = fc
  .tuple(lines(inServer, 7), lines(inFolder, 2), lines(inFolder, 2), fc.boolean())
  .map(([vhost, top, inner, overrides]) => ({
    vhost: `RewriteEngine On\n${vhost}\n${overrides ? `<Directory @ROOT@/www>\nAllowOverride All\n</Directory>\n# www: ${JSON.stringify(top)}\n# www/dir: ${JSON.stringify(inner)}` : ''}`,
    files: { 'www/.htaccess': top, 'www/dir/.htaccess': inner },
    requests,
  }))

const seed = Number(process.env.SEED ?? 1)
const numRuns = Number(process.env.MIXES ?? 40)

differential(
  `Random mixes from seed ${seed}`,
  Object.fromEntries(
    fc
      .sample(scenario, { seed, numRuns, unbiased: true })
      .map((mix, index) => [`mix ${index}`, mix]),
  ),
)
