import type { Source } from '../model/source.ts'
import { ONE, SERVER, type Definition } from './definition.ts'
import { InvalidDirective } from './errors.ts'
import type { Exchange } from './exchange.ts'
import type { Family } from './family.ts'
import { selfName, selfPort } from './self-url.ts'
import { setting } from './settings.ts'
import { stop } from './stop.ts'
import { hasParentSegment } from './url.ts'

const virtualRoot = setting<{ format: string; byIp: boolean; source: Source } | null>(null)

const SPECIFIER = /%(?:[%p]|(-?\d\+?)(?:\.(-?\d\+?))?)/g

/** The items that `2`, `-2`, `2+` or `-2+` select; `0` is all. Null if there are too few. */
function select<T extends string | string[]>(items: T, selector = '0'): T | null {
  const number = Math.abs(parseInt(selector, 10))
  if (number === 0) return items
  if (number > items.length) return null
  const onward = selector.endsWith('+')
  if (!selector.startsWith('-')) return items.slice(number - 1, onward ? undefined : number) as T
  const index = items.length - number
  return items.slice(onward ? 0 : index, index + 1) as T
}

function interpolate(format: string, name: string, exchange: Exchange): string {
  return format.replace(SPECIFIER, (specifier, labels?: string, letters?: string) => {
    if (labels === undefined) return specifier === '%p' ? String(selfPort(exchange)) : '%'
    return select(select(name.split('.'), labels)?.join('.') ?? '_', letters) ?? '_'
  })
}

function definition(name: string, byIp: boolean): Definition {
  return {
    name,
    ...SERVER,
    syntax: 'folder-with-%0|none',
    help: `Builds the document root from the ${byIp ? "server's IP" : 'host name'}.`,
    args: ONE,
    compile([word = ''], scope) {
      if (word.replace(SPECIFIER, '').includes('%')) {
        throw new InvalidDirective('After % must come p, %, or a part such as 0, 1, -2 or 2+.')
      }
      const format = scope.resolvePath(word)
      const off = word.toLowerCase() === 'none'
      scope.settings.set(virtualRoot, off ? null : { format, byIp, source: scope.source })
    },
  }
}

export const massHosting: Family = {
  module: 'mod_vhost_alias',
  directives: [definition('VirtualDocumentRoot', false), definition('VirtualDocumentRootIP', true)],
  translate(exchange) {
    const virtual = exchange.settings.get(virtualRoot)
    if (!virtual || !exchange.uri.startsWith('/')) return undefined
    const name = virtual.byIp ? exchange.visit.request.ip : selfName(exchange).toLowerCase()
    const root = interpolate(virtual.format, name, exchange).replace(/\/$/, '')
    if (hasParentSegment(root)) return stop(403, `${root} leads out of its folder.`, virtual.source)
    exchange.filename = root + exchange.uri
    exchange.mount = { prefix: '', root }
    exchange.trace?.('map', 'won', `The virtual document root is ${root}.`, virtual.source)
    return 'done'
  },
}
