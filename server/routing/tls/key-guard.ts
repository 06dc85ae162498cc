import { toText } from '../../directives/bytes.ts'
import { serverRoot } from '../../directives/config-text.ts'
import type { Exchange } from '../../directives/exchange.ts'
import type { FileInfo, Files } from '../../directives/files.ts'
import { stop, type Stop } from '../../directives/stop.ts'
import type { Config } from '../../model/config.ts'
import { walkDirectives, type Directive } from '../../model/directive.ts'
import { resolvePath } from '../compile-directives.ts'
import { serverFor } from '../compile-server.ts'
import { parsePem } from './credentials.ts'

const NAMES_KEY = /^SSL(?:Certificate(?:Key)?File|ProxyMachineCertificateFile)$/i
/** Room for a key beside a long chain. */
const LARGEST_KEY_FILE = 64 * 1024
const RECHECK_MS = 1000

interface HeldKey {
  text: string
  isNamed: boolean
  checkedAt: number
}

function keyIn(bytes: Buffer): HeldKey | null {
  const text = bytes.includes('PRIVATE KEY-----') ? parsePem(bytes).key : undefined
  return text === undefined ? null : { text, isNamed: false, checkedAt: -Infinity }
}

export function namesKey(directives: readonly Directive[]): boolean {
  return directives.some(({ name, children }) =>
    children ? namesKey(children) : NAMES_KEY.test(name),
  )
}

function isNamedIn({ main, vhosts }: Config, key: string, files: Files): boolean {
  const root = toText(serverFor(main, null).settings.get(serverRoot))
  return [main, ...vhosts].some(({ directives }) =>
    [...walkDirectives(directives)].some(({ directive: { name, args } }) => {
      const named =
        NAMES_KEY.test(name) && files.load(resolvePath(root, args[0] ?? ''), keyIn, 'root')
      return typeof named === 'object' && named.value?.text === key
    }),
  )
}

/**
 * Refuses a file that holds a key which the config names. It goes by content, so no link or copy
 * gets round it, and the config is walked only for a file that holds some private key.
 */
export function refuseKey({ visit, filename }: Exchange, { size }: FileInfo): Stop | undefined {
  const { keyed, environment } = visit
  const { files } = environment
  if (!keyed || size > LARGEST_KEY_FILE || filename === null) return undefined
  const loaded = files.load(toText(filename), keyIn)
  const held = typeof loaded === 'object' ? loaded.value : null
  if (!held) return undefined
  // Reading the clock also keeps the decision out of the cache: any change may come to name the key.
  const now = environment.now()
  if (!held.isNamed && Math.abs(now - held.checkedAt) > RECHECK_MS) {
    held.isNamed = isNamedIn(keyed.config(), held.text, files)
    held.checkedAt = now
  }
  return held.isNamed ? stop(403, `${filename} holds a TLS key, which is never served.`) : undefined
}
