import { withoutSocket } from '../../server/directives/proxy/upstream-url.ts'
import { isNamed, type Directive } from '../../server/model/directive.ts'
import { USUAL_PHP_FPM } from '../../server/model/php.ts'
import { everyUpstream, proxyClients, withForwardProxy } from './forward-proxy.ts'
import { directive, isOn, type Tree } from './paths.ts'
import { siteHandler, withoutPhp, withPhp } from './php.ts'
import { hasTarget, readRedirect, redirectNames, writeRedirect } from './redirects.ts'
import { editScope } from './scopes.ts'

/** What a site does with a request that no narrower rule takes. */
export type Serving =
  | { kind: 'folder' | 'php' | 'proxy' }
  | { kind: 'redirect' | 'upstream'; url: string; index: number }

function redirectsAll(one: Directive): boolean {
  if (!isNamed(one, ...redirectNames)) return false
  const { pattern, from, status } = readRedirect(one)
  return !pattern && from === '/' && hasTarget(status)
}

function passesAll(one: Directive, name = 'ProxyPass'): boolean {
  return isNamed(one, name) && one.args[0] === '/' && one.args[1] !== '!'
}

export function readServing(tree: Tree): Serving {
  if (isOn(tree, 'ProxyRequests')) return { kind: 'proxy' }
  const pass = tree.find((one) => passesAll(one))
  if (pass) return { kind: 'upstream', url: pass.args[1] ?? '', index: tree.indexOf(pass) }
  const redirect = tree.find(redirectsAll)
  if (!redirect) return { kind: siteHandler(tree) ? 'php' : 'folder' }
  return { kind: 'redirect', url: readRedirect(redirect).to, index: tree.indexOf(redirect) }
}

const urlFor = (one: Directive, url: string) => (passesAll(one) ? url : withoutSocket(url))

/** The `ProxyPass` of the whole site, and a `ProxyPassReverse` that mirrors it. */
function passesTo(one: Directive, url: string): boolean {
  return (passesAll(one) || passesAll(one, 'ProxyPassReverse')) && one.args[1] === urlFor(one, url)
}

export function withServingUrl(tree: Tree, url: string): Tree {
  const serving = readServing(tree)
  return tree.map((one, index) => {
    if (serving.kind === 'redirect' && index === serving.index) {
      return writeRedirect(one, { to: url })
    }
    const passes = serving.kind === 'upstream' && passesTo(one, serving.url)
    return passes ? { ...one, args: one.args.with(1, urlFor(one, url)) } : one
  })
}

function withoutServing(tree: Tree, serving: Serving): Tree {
  if (serving.kind === 'php') return withoutPhp(tree)
  if (serving.kind === 'redirect') return tree.toSpliced(serving.index, 1)
  if (serving.kind === 'upstream') return tree.filter((one) => !passesTo(one, serving.url))
  const rest = withForwardProxy(tree, false)
  return proxyClients(rest) ? editScope(rest, everyUpstream, () => []) : rest
}

export function withServingKind(tree: Tree, kind: Serving['kind'], phpFpm = USUAL_PHP_FPM): Tree {
  const serving = readServing(tree)
  if (serving.kind === kind) return tree
  if (kind === 'proxy' && serving.kind === 'folder') return withForwardProxy(tree, true)
  if (serving.kind !== 'folder') return withServingKind(withoutServing(tree, serving), kind, phpFpm)
  if (kind === 'php') return withPhp(tree, phpFpm)
  if (kind === 'redirect') return [...tree, directive('Redirect', '302', '/', '')]
  return [
    ...tree,
    directive('ProxyPass', '/', '', 'upgrade=websocket'),
    directive('ProxyPassReverse', '/', ''),
  ]
}

/** Where a narrower redirect must stand to be reached: before the one that takes every path. */
export function addRedirect(tree: Tree): Tree {
  const last = tree.findLastIndex((one) => isNamed(one, ...redirectNames))
  const all = tree.findIndex(redirectsAll)
  const at = all >= 0 ? all : last >= 0 ? last + 1 : tree.length
  return tree.toSpliced(at, 0, directive('Redirect', '302', '', ''))
}

/** The directives that the upstream's URL stands for. */
export function upstreamLines(tree: Tree): Directive[] {
  const serving = readServing(tree)
  return serving.kind === 'upstream' ? tree.filter((one) => passesTo(one, serving.url)) : []
}
