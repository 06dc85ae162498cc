const HANDSHAKE_RECORD = 22
const RECORD_HEADER = 5
const MOST_RECORDS = 128
const LARGEST_HELLO = 64 * 1024

export type Hello =
  | { kind: 'hello'; serverName: string | null }
  | { kind: 'partial'; needed: number }
  | { kind: 'not-tls' }
  | { kind: 'malformed' }

/** Throws a RangeError where a length points past the end. */
function serverNameIn(hello: Buffer): string | null {
  // After the type, length, version and random: the session's id, the ciphers, the compressions.
  let at = 38
  at += 1 + hello.readUInt8(at)
  at += 2 + hello.readUInt16BE(at)
  at += 1 + hello.readUInt8(at)
  for (at += 2; at < hello.length; at += 4 + hello.readUInt16BE(at + 2)) {
    if (hello.readUInt16BE(at) !== 0) continue
    const name = hello.toString('latin1', at + 9, at + 9 + hello.readUInt16BE(at + 7))
    if (!/^[!-~]{1,255}$/.test(name)) throw new RangeError('The name is no host name.')
    return name
  }
  return null
}

/** Finds the SNI name in a connection's first bytes. The hello may span several records. */
export function readHello(bytes: Buffer): Hello {
  if (bytes[0] !== HANDSHAKE_RECORD) return { kind: 'not-tls' }
  let message: Buffer = Buffer.alloc(0)
  for (let at = 0, count = 0; count < MOST_RECORDS && at < LARGEST_HELLO; count++) {
    const start = at + RECORD_HEADER
    if (bytes.length < start) return { kind: 'partial', needed: start }
    if (bytes[at] !== HANDSHAKE_RECORD) break
    at = start + bytes.readUInt16BE(at + 3)
    if (bytes.length < at) return { kind: 'partial', needed: at }
    message = Buffer.concat([message, bytes.subarray(start, at)])
    const length = message.length < 4 ? Infinity : 4 + message.readUIntBE(1, 3)
    if (message.length < length) continue
    try {
      return { kind: 'hello', serverName: serverNameIn(message.subarray(0, length)) }
    } catch {
      break
    }
  }
  return { kind: 'malformed' }
}
