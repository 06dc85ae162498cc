import { chmodSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { startUpstream } from '../test/support/upstreams.ts'
import { besideApache } from './beside-apache.ts'
import type { Workload } from './fixture.ts'
import { pinToClientCore } from './processes.ts'

const HIT: Workload = { name: 'Cache hit 1 KiB', path: '/app/small', bytes: 1024 }

pinToClientCore()
let fetches = 0
const app = await startUpstream(({ headers }, response) => {
  fetches++
  response.setHeader('Cache-Control', 'max-age=3600')
  response.end(`${String(headers['x-forwarded-host'])} `.padEnd(HIT.bytes, '.'))
})
try {
  await besideApache({
    workload: HIT,
    prepare({ folder }) {
      const root = join(folder, 'cache')
      mkdirSync(root)
      // Apache writes its cache as another user.
      chmodSync(root, 0o777)
      return [`ProxyPass /app/ ${app.url}/`, 'CacheEnable disk /', `CacheRoot ${root}`]
    },
    afterTurn(warm) {
      if (warm && fetches > 0) throw new Error(`${fetches} requests missed a warm cache.`)
      fetches = 0
    },
  })
} finally {
  app.stop()
}
