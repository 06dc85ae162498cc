// What the control process says to the workers, in the bodies that the supervisor passes on unread.

import type { ListenAddress } from '../model/address.ts'
import type { Config, ConfigChange } from '../model/config.ts'
import type { EnvironmentData } from '../routing/environment.ts'
import type { Topic } from './topic.ts'

/**
 * Raise it when a topic, the config's shape or the snapshot changes so that the last release would
 * misread it. Workers that finish their downloads after a restart then ignore their successors' messages.
 */
export const WORKER_FORMAT = 1

export interface SystemUser {
  name: string
  uid: number
  gid: number
  groups: number[]
}

export interface WorkerSettings {
  dataDir: string
  accessLog: boolean
  /** On, unless it is false. */
  decisionCache?: boolean
  /** Of Hostyard's own logs. */
  logFormat?: 'apache' | 'json'
  /** Where the dashboard listens. No site listener may take it, and no forward-proxy client reach it. */
  admin?: ListenAddress
  /** Whom the workers become, if they start as root. */
  user?: SystemUser
}

/** The body of a worker's `start`. */
export interface WorkerStart {
  settings: WorkerSettings
  /** False while the snapshot can't be written. The worker then holds its requests until it is sent the config. */
  fromSnapshot: boolean
}

export interface Revised {
  revision: number
  config: Config
}

/** Applies only to the revision `from`. */
export interface Swap {
  from: number
  revision: number
  change: ConfigChange
}

/** The replies to these two are the revision that the worker then serves, or null for none. */
export const swapTopic: Topic<Swap, number | null> = { name: 'swap' }
export const revisionTopic: Topic<null, number | null> = { name: 'revision' }

/** For a worker that has missed a revision. */
export const wholeConfigTopic: Topic<Revised> = { name: 'whole-config' }

export const environmentTopic: Topic<Partial<EnvironmentData>> = { name: 'environment' }

/** Certificates and keys that were read as root. Null is a file that the config names no more. */
export type KeyFileChanges = [path: string, pem: string | null][]

export const keyFilesTopic: Topic<KeyFileChanges> = { name: 'key-files' }

export function encodeMessage(topic: string, sent: unknown): string {
  return JSON.stringify({ format: WORKER_FORMAT, topic, sent })
}

/** Null for one in another version's format. */
export function decodeMessage(body: string): { topic: string; sent: unknown } | null {
  const { format, topic, sent } = JSON.parse(body) as Record<string, unknown>
  return format === WORKER_FORMAT ? { topic: String(topic), sent } : null
}
