import { expect, it } from 'vitest'
import { checkWithApache, describeWithApache } from '../../../test/support/apache.ts'
import { generateConfig } from '../generate.ts'
import { importConfig } from '../import.ts'

const SOURCE = `Listen 127.0.0.1:8080
<VirtualHost *:8080>
  CacheEnable disk /
  cachesize 20M
  CacheQuickHandler on
  CacheIgnoreHeaders X-Own
</VirtualHost>`

const exported = async (text: string) =>
  generateConfig((await importConfig({ text }, { dialect: '2.4' })).config)

it('hides from Apache what it lacks or would be unsafe with, and reads that back', async () => {
  const text = await exported(SOURCE)
  expect(text).toContain(
    '    #hostyard:only CacheSize 20M\n    #hostyard:off CacheQuickHandler On\n',
  )
  expect(text).toMatch(/^CacheQuickHandler Off$/m)
  expect(text).toContain('    CacheIgnoreHeaders Set-Cookie\n')
  expect(await exported(text)).toBe(text)
})

describeWithApache('an export with a cache', () => {
  it('loads in Apache', async () => {
    expect(checkWithApache({ config: await exported(SOURCE) })).toMatchObject({ valid: true })
  })
})
