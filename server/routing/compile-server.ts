import { toBytes } from '../directives/bytes.ts'
import { serverRoot } from '../directives/config-text.ts'
import type { Server } from '../directives/exchange.ts'
import { httpsPort } from '../directives/tls/both-schemes.ts'
import { parseVhostAddress } from '../model/address.ts'
import type { MainServer, Vhost } from '../model/config.ts'
import { parseServerName } from '../model/host-name.ts'
import { inheritsName } from './address-group.ts'
import { compileInSteps, resolvePath } from './compile-directives.ts'
import { allAtOnce, type Steps } from './steps.ts'

/** A server with no more directives than this at its top compiles in a few milliseconds. */
const FEW_DIRECTIVES = 100

export const isLarge = ({ directives }: MainServer) => directives.length > FEW_DIRECTIVES

const compiled = new WeakMap<MainServer | Vhost, { main: MainServer; server: Server }>()
/** Kept apart until first use, since requests may still need the vhost under another main server. */
const compiledAhead: typeof compiled = new WeakMap()

function absoluteRoot(path: string | null, root: string): string | null {
  return path === null ? null : resolvePath(root, toBytes(path)).replace(/\/$/, '')
}

function identityOf(serverName: string) {
  const identity = parseServerName(serverName)
  const at = identity.scheme === null ? 0 : `${identity.scheme}://`.length
  const spelling = serverName.slice(at, at + identity.name.length)
  // Thousands of names are in lower case already, and need no second string.
  return { ...identity, spelling: spelling === identity.name ? identity.name : spelling }
}

function* mainSteps({ serverName, documentRoot, directives }: MainServer): Steps<Server> {
  const settings = yield* compileInSteps(directives, {
    context: 'server',
    sourceOf: (_, path) => ({ vhostId: null, path }),
  })
  return {
    ...(serverName === null
      ? { name: null, spelling: null, port: null, scheme: null }
      : identityOf(serverName)),
    vhost: null,
    documentRoot: absoluteRoot(documentRoot, settings.get(serverRoot)),
    serverPath: null,
    settings,
  }
}

export function compileVhost(...what: Parameters<typeof vhostSteps>): Server {
  return allAtOnce(vhostSteps(...what))
}

/** `placeOf` gives a directive's place in the stored vhost, where this one is derived from it. */
function* vhostSteps(
  vhost: Vhost,
  main: Server,
  placeOf = (path: number[]) => path,
): Steps<Server> {
  const root = main.settings.get(serverRoot)
  const own = yield* compileInSteps(vhost.directives, {
    context: 'vhost',
    root,
    sourceOf: (_, path) => ({ vhostId: vhost.id, path: placeOf(path) }),
  })
  const firstPort = own.get(httpsPort) ?? parseVhostAddress(vhost.addresses[0] ?? '')?.port
  const unnamed = {
    name: inheritsName(vhost) ? main.name : null,
    spelling: inheritsName(vhost) ? main.spelling : null,
    port: typeof firstPort === 'number' ? firstPort : main.port,
    scheme: null,
  }
  return {
    ...(vhost.serverName === null ? unnamed : identityOf(vhost.serverName)),
    vhost,
    documentRoot: absoluteRoot(vhost.documentRoot, root) ?? main.documentRoot,
    serverPath: vhost.serverPath === null ? null : toBytes(vhost.serverPath),
    settings: main.settings.withVhost(own),
  }
}

function stepsFor(main: MainServer, vhost: Vhost | null): Steps<Server> {
  return vhost ? vhostSteps(vhost, serverFor(main, null)) : mainSteps(main)
}

/** Does the work of a later `serverFor`. */
export function* compileAhead(main: MainServer, vhost: Vhost | null): Steps<void> {
  const key = vhost ?? main
  const isDone = () => [compiled, compiledAhead].some((all) => all.get(key)?.main === main)
  if (isDone()) return
  const server = yield* stepsFor(main, vhost)
  if (!isDone()) compiledAhead.set(key, { main, server })
}

/** A vhost, or with null the main server, compiled on first use and kept while neither changes. */
export function serverFor(main: MainServer, vhost: Vhost | null): Server {
  const known = compiled.get(vhost ?? main)
  if (known?.main === main) return known.server
  const ahead = compiledAhead.get(vhost ?? main)
  if (ahead?.main === main) compiledAhead.delete(vhost ?? main)
  const server = ahead?.main === main ? ahead.server : allAtOnce(stepsFor(main, vhost))
  compiled.set(vhost ?? main, { main, server })
  return server
}
