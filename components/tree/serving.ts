import { readRedirect, redirectNames, writeRedirect } from '../../server/directives/alias/syntax.ts'
import { passNames, readPass, type Pass } from '../../server/directives/proxy/syntax.ts'
import { offersOf, takesEveryPath } from '../../server/directives/read.ts'
import { directiveAt, isNamed, type Directive } from '../../server/model/directive.ts'
import { USUAL_PHP_FPM } from '../../server/model/php.ts'
import { everyUpstream, proxyClients, withForwardProxy } from './forward-proxy.ts'
import { mirrorOf, withPass } from './passes.ts'
import {
  childrenAt,
  directive,
  editChildren,
  isInLocation,
  isOn,
  replaceAt,
  withArgument,
} from './paths.ts'
import type { Path, Tree } from './paths.ts'
import { siteHandler, withoutPhp, withPhp } from './php.ts'
import { editScope } from './scopes.ts'

/** What a site does with a request that no narrower rule takes. */
export type Serving =
  { kind: 'folder' | 'php' | 'proxy' } | { kind: 'redirect' | 'upstream'; url: string; path: Path }

export function readServing(tree: Tree): Serving {
  if (isOn(tree, 'ProxyRequests')) return { kind: 'proxy' }
  for (const { kind, target, at } of offersOf(tree).filter(takesEveryPath)) {
    if (kind === 'redirect' || kind === 'upstream') return { kind, url: target, path: at }
  }
  return { kind: siteHandler(tree) ? 'php' : 'folder' }
}

/** Changes the pass at a path, or with null removes it. Its mirror follows. */
function editPass(tree: Tree, path: Path, line: Directive, change: Partial<Pass> | null): Tree {
  const parent = path.slice(0, -1)
  const pass = readPass(line, isInLocation(tree, parent))
  return editChildren(tree, parent, (level) =>
    withPass(level, level.indexOf(line), pass, change && { ...pass, ...change }),
  )
}

const isPass = (line: Directive) => isNamed(line, ...passNames)

export function withServingUrl(tree: Tree, to: string): Tree {
  const serving = readServing(tree)
  const line = 'path' in serving && directiveAt(tree, serving.path)
  if (!line) return tree
  if (isPass(line)) return editPass(tree, serving.path, line, { to })
  const isRedirect = isNamed(line, ...redirectNames)
  return replaceAt(
    tree,
    serving.path,
    isRedirect ? writeRedirect(line, { to }) : withArgument(line, 1, to),
  )
}

function withoutServing(tree: Tree, serving: Serving): Tree {
  if (serving.kind === 'php') return withoutPhp(tree)
  if ('path' in serving) {
    const line = directiveAt(tree, serving.path)
    return line && isPass(line)
      ? editPass(tree, serving.path, line, null)
      : replaceAt(tree, serving.path)
  }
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
  const all = tree.findIndex(
    (one) => isNamed(one, ...redirectNames) && readRedirect(one).from === '/',
  )
  const at = all >= 0 ? all : last >= 0 ? last + 1 : tree.length
  return tree.toSpliced(at, 0, directive('Redirect', '302', '', ''))
}

/** The directives that the upstream's URL stands for. */
export function upstreamLines(tree: Tree): Directive[] {
  const serving = readServing(tree)
  const line = serving.kind === 'upstream' && directiveAt(tree, serving.path)
  if (!line || !isPass(line)) return []
  const parent = serving.path.slice(0, -1)
  const mirror = mirrorOf(childrenAt(tree, parent), readPass(line, isInLocation(tree, parent)))
  return mirror ? [line, mirror] : [line]
}
