import type { Delivery } from '../delivery.ts'
import type { Connection } from '../http/connection.ts'
import { sizeOfHeaders } from './response-size.ts'

interface Intake {
  /** The bytes of the last request, with its headers. */
  received: number
  /** How many requests came before it on its connection. */
  earlier: number
  total: number
}

const intakes = new WeakMap<Connection, Intake>()

/** Call it once for each finished request whose log asks for `intakeOf`. */
export function noteIntake({ connection, request }: Delivery): void {
  const { total, earlier } = intakes.get(connection) ?? { total: 0, earlier: -1 }
  const { headers, target, version } = request
  const received =
    version === '2.0'
      ? target.length +
        sizeOfHeaders(Object.entries(headers)) +
        Number(headers['content-length'] ?? 0)
      : connection.socket.bytesRead - total
  intakes.set(connection, { received, earlier: earlier + 1, total: total + received })
}

export function intakeOf({ connection }: Delivery): Intake {
  return intakes.get(connection) ?? { received: 0, earlier: 0, total: 0 }
}
