import { flag, MANY, SERVER } from '../definition.ts'
import type { Family } from '../family.ts'
import { setting, type Settings } from '../settings.ts'
import type { Alpn } from './session.ts'

const listed = setting(['http/1.1'])
const honorsOrder = setting(true)

const SPOKEN = ['h2', 'http/1.1']

export function alpnOf(settings: Settings): Alpn {
  const own = settings.get(listed).filter((name) => SPOKEN.includes(name))
  return { own, honorsOrder: settings.get(honorsOrder) }
}

/** Which of the protocols that a client offers by ALPN is spoken, if any. */
export function chooseProtocol(alpn: Alpn, offered: string[]): string | undefined {
  const [leading, other] = alpn.honorsOrder ? [alpn.own, offered] : [offered, alpn.own]
  // HTTP/1 is what a connection starts as, so no list can take it away.
  const fallback = () => ['http/1.1', 'http/1.0'].find((name) => offered.includes(name))
  return leading.find((name) => other.includes(name)) ?? fallback()
}

export const protocols: Family = {
  module: 'core',
  directives: [
    {
      name: 'Protocols',
      ...SERVER,
      syntax: 'protocol …',
      help: 'The protocols to offer over TLS: h2 and http/1.1. h2c has no effect.',
      args: MANY,
      needs: (names) => (names.some((name) => name.startsWith('h2')) ? ['mod_http2'] : []),
      compile: (names, { settings }) => settings.append(listed, ...names),
    },
    {
      name: 'ProtocolsHonorOrder',
      ...SERVER,
      help: "Picks a protocol by the order of Protocols, and not by the client's.",
      ...flag(honorsOrder),
    },
  ],
}
