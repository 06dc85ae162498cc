import { expect, it } from 'vitest'
import { checkWithApache, describeWithApache } from '../../../test/support/apache.ts'
import { generateConfig } from '../generate.ts'
import { importConfig } from '../import.ts'

const SOURCE = `Listen 127.0.0.1:8080
maxconnections 500
MaxConnectionsPerChild 0
ClientRateLimit 600 60
LogLevel warn hostyard:info
<VirtualHost *:8080>
  ServerName a.test
  <Location /login>
    # Slows guessing.
    clientratelimit 5 60
  </Location>
</VirtualHost>
<VirtualHost *:8080>
  ServerName b.test
  ClientRateLimit Off
</VirtualHost>`

const imported = async (text: string) => (await importConfig({ text }, { dialect: '2.4' })).config

it('hides the limits that Apache lacks, and reads them back', async () => {
  const config = await imported(SOURCE)
  const text = generateConfig(config)
  expect(text.split('\n').filter((line) => /MaxConnections|ClientRate/.test(line))).toEqual([
    '#hostyard:only MaxConnections 500',
    'MaxConnectionsPerChild 0',
    '#hostyard:only ClientRateLimit 600 60',
    '        #hostyard:only ClientRateLimit 5 60',
    '    #hostyard:only ClientRateLimit Off',
  ])
  const again = await imported(text)
  expect(again.main).toEqual(config.main)
  expect(again.vhosts).toMatchObject(
    config.vhosts.map(({ directives }) => ({ enabled: true, directives })),
  )
  expect(generateConfig(again)).toBe(text)
})

it('reads them back from a disabled vhost too', async () => {
  const config = await imported(SOURCE)
  const vhosts = config.vhosts.map((vhost) => ({ ...vhost, enabled: false }))
  const again = await imported(generateConfig({ ...config, vhosts }))
  expect(again.vhosts).toMatchObject(
    vhosts.map(({ directives }) => ({ enabled: false, directives })),
  )
})

describeWithApache('an export with limits', () => {
  it('loads in Apache', async () => {
    const config = generateConfig(await imported(SOURCE))
    expect(checkWithApache({ config })).toMatchObject({ valid: true })
  })
})
