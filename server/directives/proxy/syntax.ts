import { isNamed, type Directive } from '../../model/directive.ts'
import { unbounded, VARYING, type Reach, type Rule } from '../meaning.ts'

export const passNames = ['ProxyPass', 'ProxyPassMatch']

export interface Pass {
  pattern: boolean
  /** Null inside a `<Location>`, which gives the path. */
  from: string | null
  /** A URL, or `!`. */
  to: string
  /** Keywords and `name=value` parameters. */
  words: string[]
}

/** Reads one that is half written too. `nested` says that it stands in a `<Location>`. */
export function readPass({ name, args }: Directive, nested: boolean): Pass {
  const tilde = !nested && args[0] === '~'
  const pattern = tilde || /Match$/i.test(name)
  const [from = '', to = '', ...words] = nested ? ['', ...args] : args.slice(tilde ? 1 : 0)
  return { pattern, from: nested ? null : from, to, words }
}

export function writePass(directive: Directive, { pattern, from, to, words }: Pass): Directive {
  const args = [...(from === null ? [] : [from]), to, ...(to === '!' ? [] : words)]
  return { ...directive, name: pattern ? 'ProxyPassMatch' : 'ProxyPass', args }
}

export function passRule(directive: Directive, nested: boolean): Rule | null {
  if (!isNamed(directive, ...passNames)) return null
  const { pattern, from, to: target } = readPass(directive, nested)
  const serves = target === '!' ? null : ({ kind: 'upstream', target } as const)
  return { family: 'proxy', path: from, isPattern: pattern, target, serves }
}

/** An upstream's URL can stand in many directives, so this looks at every argument of any. */
export function socketPaths({ args }: Directive): Reach[] {
  return args
    .flatMap((arg) => [...arg.matchAll(/unix:(?:\/\/)?([^|]{0,4096})\|/gi)])
    .flatMap(([, path = '']): Reach[] => {
      const plain = path.startsWith('/') && !path.includes('..') && !VARYING.test(path)
      const unclear = plain ? [] : [unbounded("doesn't write out its socket's path")]
      return [...unclear, { kind: 'socket', path }]
    })
}
