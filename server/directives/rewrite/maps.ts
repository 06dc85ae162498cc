import { lowerAscii, toText, upperAscii } from '../bytes.ts'
import type { Scope } from '../definition.ts'
import { InvalidDirective, Unsupported } from '../errors.ts'
import type { Exchange } from '../exchange.ts'

import { escapePath, unescapePath } from '../url.ts'

export type RewriteMap = (key: string, exchange: Exchange) => string | undefined

const INTERNAL = new Map<string, RewriteMap>([
  ['tolower', lowerAscii],
  ['toupper', upperAscii],
  ['escape', escapePath],
  ['unescape', unescapePath],
])

function parseTextMap(bytes: Buffer): Map<string, string> {
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '')
  const pairs = [...text.matchAll(/^([^#\t-\r ][^\t-\r ]*)[ \t]+([^\t-\r ]+)/gm)]
  // The first line for a key holds.
  return new Map(pairs.reverse().map(([, key = '', value = '']) => [key, value]))
}

export function compileMap(definition: string, scope: Scope): RewriteMap {
  const [, type = 'txt', name = ''] = /^(?:([a-z]{3,7})(?:=\w+)?:)?(.*)$/is.exec(definition) ?? []
  if (type.toLowerCase() === 'int') {
    const map = INTERNAL.get(name)
    if (map) return map
    throw new InvalidDirective(`"${name}" must be one of ${[...INTERNAL.keys()].join(', ')}.`)
  }
  if (!/^(txt|rnd)$/i.test(type)) throw new Unsupported('Only txt, rnd and int maps are supported.')
  const file = toText(scope.resolvePath(name))
  const lookUp: RewriteMap = (key, { visit }) => {
    const loaded = visit.environment.files.load(file, parseTextMap)
    return typeof loaded === 'object' ? loaded.value.get(key) : undefined
  }
  if (type.toLowerCase() === 'txt') return lookUp
  return (key, exchange) => {
    const choices = lookUp(key, exchange)?.split('|') ?? []
    return choices[Math.floor(exchange.visit.environment.random() * choices.length)]
  }
}
