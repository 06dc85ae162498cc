import { withoutSocket } from '../../server/directives/proxy/upstream-url.ts'
import { isNamed, type Directive } from '../../server/model/directive.ts'
import { directive, type Tree } from './paths.ts'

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

/** `nested` says that it stands in a `<Location>`. */
export function readPass({ name, args }: Directive, nested: boolean): Pass {
  const [to = '', ...words] = args.slice(nested ? 0 : 1)
  return { pattern: /match$/i.test(name), from: nested ? null : (args[0] ?? ''), to, words }
}

const endsOf = ({ from, to }: Pass) => (from === null ? [to] : [from, to])

/** An upstream's redirects name its URL, and never its socket. */
const mirroredEnds = (pass: Pass) => endsOf({ ...pass, to: withoutSocket(pass.to) })

/** The `ProxyPassReverse` that undoes a pass, if its level has one. */
export function mirrorOf(level: Tree, pass: Pass): Directive | undefined {
  const ends = mirroredEnds(pass).join('\n')
  return level.find((one) => isNamed(one, 'ProxyPassReverse') && one.args.join('\n') === ends)
}

export const canMirror = ({ pattern, to }: Pass) => !pattern && to !== '!'

/** Changes the pass at `index`, or with null removes it. Its mirror follows. */
export function withPass(level: Tree, index: number, before: Pass, after: Pass | null): Tree {
  const mirror = mirrorOf(level, before)
  return level.flatMap((one, at) => {
    if (at !== index && one !== mirror) return [one]
    if (after === null) return []
    if (one === mirror) return canMirror(after) ? [{ ...one, args: mirroredEnds(after) }] : []
    const name = after.pattern ? 'ProxyPassMatch' : 'ProxyPass'
    return [{ ...one, name, args: [...endsOf(after), ...(after.to === '!' ? [] : after.words)] }]
  })
}

export function withMirror(level: Tree, index: number, pass: Pass, on: boolean): Tree {
  if (on) return level.toSpliced(index + 1, 0, directive('ProxyPassReverse', ...mirroredEnds(pass)))
  const mirror = mirrorOf(level, pass)
  return level.filter((one) => one !== mirror)
}

/** The first match wins, so a new pass goes before one that takes every path. */
export function addPass(tree: Tree, from = '', to = ''): Tree {
  const all = tree.findIndex((one) => isNamed(one, 'ProxyPass') && one.args[0] === '/')
  const added = [
    directive('ProxyPass', from, to),
    directive('ProxyPassReverse', from, withoutSocket(to)),
  ]
  return tree.toSpliced(all < 0 ? tree.length : all, 0, ...added)
}
