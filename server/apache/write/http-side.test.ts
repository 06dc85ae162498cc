import { expect, it } from 'vitest'
import { exportSourceMap, generateConfig } from '../generate.ts'
import { importConfig } from '../import.ts'

const read = async (text) => (await importConfig({ text }, { dialect: '2.4' })).config
const site = (addresses, ...lines) =>
  [
    `<VirtualHost ${addresses}>`,
    '# Named.',
    'ServerName a.test',
    'SSLEngine on',
    'HTTPSPort 443',
    ...lines,
    '</VirtualHost>',
  ].join('\n')
const fieldsOf = ({ vhosts }) => vhosts.map(({ id: _id, ...fields }) => fields)

it.each([
  [
    'both sides served',
    site('*:443 [::1]:80 *:*', '<Location /a>\n# Why.\nRequire all denied\n</Location>'),
  ],
  ['a redirect', site('*:80 *:443', '# Always.', 'HTTPSRedirect 8443')],
  ['no plain address', site('*:443', 'HTTPSRedirect On')],
  ['no address on its HTTPS port', site('*:80', '# Kept.', 'Options None')],
  ['an open forward proxy', site('*:80 *:443', 'ProxyRequests On')],
  ['a value like a variable', `${site('*:80 *:443', 'Header set X ${LATE}')}\nDefine LATE 1`],
  ['no effect', site('*:80 *:443').replace(/^(?!#)/gm, '#hostyard:off ')],
])('imports the export of a vhost with %s as it was', async (_, text) => {
  const config = await read(
    `Listen 80\n${text}\n<VirtualHost *:81>\nServerName last.test\n</VirtualHost>`,
  )
  const exported = generateConfig(config)
  expect(exported).not.toMatch(/^\s*HTTPS/m)
  const again = await read(exported)
  expect(fieldsOf(again)).toEqual(fieldsOf(config))
  expect(generateConfig(again)).toBe(exported)
  const { line } = exportSourceMap(config)({ vhostId: config.vhosts[1].id, field: 'serverName' })
  expect(exported.split('\n')[line - 1]).toBe('    ServerName last.test')
})

it("takes an edit of the export's HTTPS addresses", async () => {
  const exported = generateConfig(await read(site('*:80 *:443')))
  const { vhosts } = await read(
    exported.replace('<VirtualHost *:443>', '<VirtualHost 192.0.2.1:443>'),
  )
  expect(vhosts.map(({ addresses }) => addresses)).toEqual([['*:80', '192.0.2.1:443']])
})
