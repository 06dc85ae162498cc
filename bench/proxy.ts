import { besideApache } from './beside-apache.ts'
import { quick } from './plan.ts'
import { pinToClientCore } from './processes.ts'
import { measureTransfers } from './proxy-transfers.ts'
import { PROXIED, startApp } from './proxy-upstream.ts'

pinToClientCore()
const app = await startApp()
try {
  await besideApache({
    workload: PROXIED,
    prepare: () => [`ProxyPass /app/ ${app.url}/`],
    measureMore: (entrant) => measureTransfers(entrant, quick ? 128 : 1024),
  })
} finally {
  await app.stop()
}
