import type { ListenAddress } from '../model/address.ts'
import type { Config, ConfigChange } from '../model/config.ts'
import type { Topic } from '../protocol/topic.ts'
import type { EnvironmentData } from '../routing/environment.ts'

export interface WorkerSettings {
  dataDir: string
  accessLog: boolean
  /** On, unless it is false. */
  decisionCache?: boolean
  /** Of Hostyard's own logs. */
  logFormat?: 'apache' | 'json'
  /** Where the dashboard listens. No forward-proxy client may reach it. */
  admin: ListenAddress | null
}

/** What the control process asks of a worker. It sends the next only when the last is `done`. */
export type Command =
  | {
      type: 'start'
      settings: WorkerSettings
      config: Config
      environment: Partial<EnvironmentData>
    }
  /** Accept on exactly these sockets. One that the table lacks holds its requests until a swap. */
  | { type: 'listen'; sockets: ListenAddress[] }
  | { type: 'swap'; change: ConfigChange }
  | { type: 'ask'; topic: string; sent: unknown }

/** What has changed in the engine's environment. */
export const environmentTopic: Topic<Partial<EnvironmentData>> = { name: 'environment' }

export interface BindFailure {
  address: string
  code: string
}

/** `stop` may come at any time, and is answered by the worker's exit. */
export type ControlMessage = Command | { type: 'stop' }

export type WorkerMessage =
  | { type: 'loaded' }
  | { type: 'done'; sockets: string[]; failures: BindFailure[]; reply: unknown }
  | { type: 'notice'; topic: string; sent: unknown }
  /** It accepts no more connections, and exits when its open requests are answered. */
  | { type: 'leaving' }
