import type { RouteConfig, RouteHandler } from '@hono/zod-openapi'
import type { Accounts } from '../people/accounts.ts'
import type { Surroundings } from '../analysis/surroundings.ts'
import type { Certificates } from '../certificates/certificates.ts'
import type { Changes } from '../changes/changes.ts'
import type { Announcer } from '../deployment/announcer.ts'
import type { Deployment } from '../deployment/deployment.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import type { Monitor } from '../monitor/monitor.ts'
import type { EditorFolders } from '../people/editor-folders.ts'
import type { PasswordFiles } from '../people/password-files.ts'
import type { Database } from '../store/database.ts'
import type { Caller } from '../model/caller.ts'
import type { Findings } from '../model/finding.ts'
import type { AttemptLimit } from './attempt-limit.ts'

/** How a request arrived. `local` is the control socket, or the command line's own process. */
export type Arrival =
  | { via: 'local' }
  /** `dashboardUrl` is where browsers reach the dashboard, if not at the admin address. */
  | { via: 'network'; clientIp: string; dashboardUrl: URL | null }

/** What a handler finds in its context. It passes on only those that the work needs. */
export interface Parts {
  dataDir: string
  database: Database
  stored: StoredConfig
  surroundings: () => Surroundings
  announcer: Announcer
  deployment: Deployment
  changes: Changes
  certificates: Certificates
  monitor: Monitor
  editorFolders: EditorFolders
  passwordFiles: PasswordFiles
  accounts: Accounts
  storedFindings: () => Promise<Findings>
}

export interface ApiEnv {
  Bindings: { arrival: Arrival }
  /** `caller` is unset on the routes that are open to anyone. */
  Variables: Parts & { attempts: AttemptLimit; caller: Caller }
}

/** One handler for each route of a group, under the same name. */
export type Handlers<Group extends Record<string, RouteConfig>> = {
  [Name in keyof Group]: RouteHandler<Group[Name], ApiEnv>
}
