import { workloads } from '../fixture.ts'
import { startServer } from '../processes.ts'
import type { Contender } from './contender.ts'

/** The platform's ceiling: answers from memory, with no routing and no disk. */
export const bareNode: Contender = {
  name: 'bare node:http',
  start(_fixture, port) {
    const sizes = Object.fromEntries(workloads.map(({ path, bytes }) => [path, bytes]))
    const script = `
      const sizes = ${JSON.stringify(sizes)}
      const bodies = new Map()
      require('node:http').createServer(({ url, headers: { host } }, response) => {
        let body = bodies.get(host + url)
        if (!body) bodies.set(host + url, (body = Buffer.from((host + ' ').padEnd(sizes[url], '.'))))
        response.end(body)
      }).listen(${port}, '127.0.0.1')`
    return startServer([process.execPath, '-e', script], port)
  },
}
