import { afterAll, beforeAll, beforeEach } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

/** One server for a file's tests. Each test finds shop.test, then blog.test, and no pin or draft. */
export function twoSites() {
  const sites = {
    hostyard: undefined as unknown as Hostyard,
    port: 0,
    shop: '',
    blog: '',
    /** The config that each test starts with. */
    text: '',
    call: (...args: Parameters<Hostyard['call']>) => sites.hostyard.call(...args),
    get: (host: string, target = '/') => rawRequest({ port: sites.port, host, target }),
    page: async (host: string) => (await sites.get(host)).body,
    request: (host: string) => ({ ip: '127.0.0.1', port: sites.port, host, target: '/' }),
    revision: async (): Promise<number> => (await sites.call('GET', '/status')).body.revision,
    vhostText: (name: string) =>
      [
        `<VirtualHost *:${sites.port}>`,
        `  ServerName ${name}.test`,
        `  DocumentRoot ${sites.hostyard.root(name)}`,
        '</VirtualHost>\n',
      ].join('\n'),
  }

  beforeAll(async () => {
    sites.hostyard = await Hostyard.start()
    sites.port = await unusedPort()
    sites.text = `Listen 127.0.0.1:${sites.port}\n${['shop', 'blog'].map(sites.vhostText).join('')}`
  })
  afterAll(() => sites.hostyard.stop())

  beforeEach(async () => {
    const items = async (path: string) => (await sites.call('GET', path)).body.items
    for (const { pin } of await items('/pins')) await sites.call('DELETE', `/pins/${pin.id}`)
    for (const { id } of await items('/drafts')) await sites.call('DELETE', `/drafts/${id}`)
    await sites.hostyard.load(`Listen 127.0.0.1:${sites.port}\n`)
    await sites.hostyard.load(sites.text)
    ;[sites.shop, sites.blog] = (await items('/vhosts')).map(({ id }) => id)
  })
  return sites
}
