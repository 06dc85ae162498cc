import type { Handlers } from '../handler.ts'
import type { Routes } from '../routes/index.ts'
import { backupHandlers } from './backup.ts'
import { cacheHandlers } from './cache.ts'
import { certificateHandlers } from './certificates.ts'
import { configHandlers } from './config.ts'
import { doctorHandlers } from './doctor.ts'
import { draftHandlers } from './drafts.ts'
import { explainHandlers } from './explain.ts'
import { fileChangeHandlers } from './file-changes.ts'
import { guideHandlers } from './guides.ts'
import { historyHandlers } from './history.ts'
import { httpsHandlers } from './https.ts'
import { passwordFileHandlers } from './password-files.ts'
import { pinHandlers } from './pins.ts'
import { serverHandlers } from './server.ts'
import { sessionHandlers } from './session.ts'
import { trafficHandlers } from './traffic.ts'
import { upstreamHandlers } from './upstreams.ts'
import { vhostHandlers } from './vhosts.ts'

export const handlers: Handlers<Routes> = {
  ...sessionHandlers,
  ...backupHandlers,
  ...serverHandlers,
  ...vhostHandlers,
  ...httpsHandlers,
  ...configHandlers,
  ...explainHandlers,
  ...guideHandlers,
  ...draftHandlers,
  ...pinHandlers,
  ...upstreamHandlers,
  ...trafficHandlers,
  ...cacheHandlers,
  ...historyHandlers,
  ...fileChangeHandlers,
  ...passwordFileHandlers,
  ...certificateHandlers,
  ...doctorHandlers,
}
