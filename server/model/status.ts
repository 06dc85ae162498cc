import { z } from 'zod'
import { listenerSchema } from './config.ts'

export const listenerStatusSchema = listenerSchema.extend({
  /** `covered` by a wider listener. `closed` while no server runs. */
  state: z.enum(['open', 'covered', 'failed', 'closed']),
  error: z.string().nullable(),
})
export type ListenerStatus = z.infer<typeof listenerStatusSchema>

export const statusSchema = z.object({
  version: z.string(),
  /** The newest stored revision. */
  revision: z.number().int(),
  /** The one being served. Null while no server runs. */
  liveRevision: z.number().int().nullable(),
  /** Always null: a listener that won't open holds up no revision. */
  notLive: z.string().nullable(),
  /** What is wrong with the database, and how to restore it. */
  databaseError: z.string().nullable(),
  /** Why the dashboard isn't served. */
  dashboardError: z.string().nullable(),
  workers: z.number().int(),
  vhosts: z.number().int(),
  listeners: z.array(listenerStatusSchema),
  /** This machine's IPs. */
  addresses: z.array(z.string()),
  /** PHP-FPM's sockets that exist, then the TCP addresses that its config names. */
  phpFpm: z.array(z.string()),
  /** Whether CGI scripts are run. */
  cgi: z.boolean(),
})
export type Status = z.infer<typeof statusSchema>

/** Says what to fetch again. `revision` is the newest stored one. */
export interface ChangeEvent {
  topic: 'config' | 'status' | 'pins' | 'drafts' | 'passwords' | 'files' | 'certificates'
  revision: number
}
