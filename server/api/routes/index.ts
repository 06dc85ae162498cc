import { backupRoutes } from './backup.ts'
import { cacheRoutes } from './cache.ts'
import { certificateRoutes } from './certificates.ts'
import { configRoutes } from './config.ts'
import { draftRoutes } from './drafts.ts'
import { explainRoutes } from './explain.ts'
import { guideRoutes } from './guides.ts'
import { historyRoutes } from './history.ts'
import { httpsRoutes } from './https.ts'
import { passwordFileRoutes } from './password-files.ts'
import { pinRoutes } from './pins.ts'
import { serverRoutes } from './server.ts'
import { sessionRoutes } from './session.ts'
import { trafficRoutes } from './traffic.ts'
import { upstreamRoutes } from './upstreams.ts'
import { vhostRoutes } from './vhosts.ts'

/** The whole API, by operation name. The handlers, the client and the OpenAPI document follow it. */
export const routes = {
  ...sessionRoutes,
  ...backupRoutes,
  ...serverRoutes,
  ...vhostRoutes,
  ...httpsRoutes,
  ...configRoutes,
  ...explainRoutes,
  ...guideRoutes,
  ...draftRoutes,
  ...pinRoutes,
  ...upstreamRoutes,
  ...trafficRoutes,
  ...cacheRoutes,
  ...historyRoutes,
  ...passwordFileRoutes,
  ...certificateRoutes,
}

export type Routes = typeof routes
export type RouteName = keyof Routes
