import { PAGES } from '../fixture.ts'
import type { Contender } from './contender.ts'

/** The platform's ceiling: answers from memory, with no routing and no disk. */
export const bareNode: Contender = {
  name: 'node:http',
  versionCommand: [process.execPath, '--version'],
  lacks: ({ wildcard, log, rewrite, proxy, cache, php, tls }) =>
    [wildcard, log, rewrite, proxy, cache, php, tls].some(Boolean),
  prepare({ fixture, port }) {
    const { bytes } = fixture.large ? PAGES.large : PAGES.small
    const script = `
      const bodies = new Map()
      require('node:http').createServer(({ headers: { host } }, response) => {
        let body = bodies.get(host)
        if (!body) bodies.set(host, (body = Buffer.from((host + ' ').padEnd(${bytes}, '.'))))
        response.end(body)
      }).listen(${port}, '127.0.0.1')`
    return { command: [process.execPath, '-e', script] }
  },
}
