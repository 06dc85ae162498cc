import { backupRoutes } from './backup.ts'
import { cacheRoutes } from './cache.ts'
import { certificateRoutes } from './certificates.ts'
import { configRoutes } from './config.ts'
import { doctorRoutes } from './doctor.ts'
import { draftRoutes } from './drafts.ts'
import { explainRoutes } from './explain.ts'
import { fileChangeRoutes } from './file-changes.ts'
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
  ...fileChangeRoutes,
  ...passwordFileRoutes,
  ...certificateRoutes,
  ...doctorRoutes,
}

/** The headings of the API's reference, in order. */
export const routeGroups = {
  Sites: { ...vhostRoutes, ...httpsRoutes },
  Config: configRoutes,
  Drafts: draftRoutes,
  History: { ...historyRoutes, ...fileChangeRoutes },
  'Preview and findings': explainRoutes,
  Pins: pinRoutes,
  'Templates and guides': guideRoutes,
  Certificates: certificateRoutes,
  'Upstreams and cache': { ...upstreamRoutes, ...cacheRoutes },
  'Logs and metrics': trafficRoutes,
  'Password files': passwordFileRoutes,
  Server: { ...serverRoutes, ...doctorRoutes, ...backupRoutes },
  'People and access': sessionRoutes,
}

export type Routes = typeof routes
export type RouteName = keyof Routes
