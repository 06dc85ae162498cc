import type { Comparison } from '../model/comparison.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Surroundings } from './surroundings.ts'
export interface CompareOptions {
  /** The running server, such as `http://192.0.2.1:80`. */
  url: string
  /** The config's IP and port that the server stands for, if not those of the URL. */
  ip?: string
  port?: number
  /** The most probes to send. */
  limit?: number
}
/** Throws InputError for a bad URL or a server that can't be reached. */
export async function compare(
  table: RoutingTable,
  options: CompareOptions,
  around: Surroundings,
): Promise<Comparison> {
  throw new Error('Not written yet.')
}
