import type { Delivery } from '../delivery.ts'

/** A request whose response has ended, whole or not. */
export interface Finished {
  delivery: Delivery
  status: number
  /** When it arrived, in milliseconds since 1970. */
  began: number
  milliseconds: number
  /** The bytes of the response, with its headers. */
  sent: number
}

/** nginx's status for a client that left before any answer. Apache has none. */
export const CLIENT_LEFT = 499
