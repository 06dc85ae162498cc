import type { RouteConfig, RouteHandler } from '@hono/zod-openapi'
import type { Accounts } from '../people/accounts.ts'
import type { Control } from '../control/control.ts'
import type { Caller } from '../model/caller.ts'
import type { Finding } from '../model/finding.ts'
import type { AttemptLimit } from './attempt-limit.ts'

/** How a request arrived. `local` is the control socket, or the command line's own process. */
export type Arrival =
  | { via: 'local' }
  /** `dashboardUrl` is where browsers reach the dashboard, if not at the admin address. */
  | { via: 'network'; clientIp: string; dashboardUrl: URL | null }

export interface Services {
  control: Control
  accounts: Accounts
  attempts: AttemptLimit
  storedFindings: () => Promise<Finding[]>
}

export interface ApiEnv {
  Bindings: { arrival: Arrival }
  /** `caller` is unset on the routes that are open to anyone. */
  Variables: Services & { caller: Caller }
}

/** One handler for each route of a group, under the same name. */
export type Handlers<Group extends Record<string, RouteConfig>> = {
  [Name in keyof Group]: RouteHandler<Group[Name], ApiEnv>
}
