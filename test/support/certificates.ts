import { once } from 'node:events'
import { connect, type ConnectionOptions } from 'node:tls'
import { newKey } from '../../server/certificates/keys.ts'
import { signAuthority, signForNames, type Signer } from '../../server/certificates/signing.ts'

export const DAY = 86_400_000

/** Days from now. */
function lifetime({ from = -1, until = 89 }) {
  return { key: newKey(), notBefore: Date.now() + from * DAY, notAfter: Date.now() + until * DAY }
}

export async function testAuthority(name: string, signer?: Signer, days = {}): Promise<Signer> {
  const particulars = lifetime(days)
  return { certificate: await signAuthority(name, particulars, signer), key: particulars.key }
}

export async function testCertificate(names: string[], signer: Signer, days = {}): Promise<Signer> {
  const particulars = lifetime(days)
  return { certificate: await signForNames(names, particulars, signer), key: particulars.key }
}

/** The certificate that a port on loopback sends. It rejects if `ca` doesn't vouch for it. */
export async function certificateAt(port: number, options: ConnectionOptions) {
  const socket = connect({ host: '127.0.0.1', port, ...options })
  try {
    await once(socket, 'secureConnect')
    return socket.getPeerCertificate()
  } finally {
    socket.destroy()
  }
}
