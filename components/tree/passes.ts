import { passNames, writePass, type Pass } from '../../server/directives/proxy/syntax.ts'
import { withoutSocket } from '../../server/directives/proxy/upstream-url.ts'
import { rulesIn } from '../../server/directives/read.ts'
import { matchesEveryPath } from '../../server/directives/rewrite/syntax.ts'
import { isNamed, type Directive } from '../../server/model/directive.ts'
import { directive, editChildren, settingOf, type Tree } from './paths.ts'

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
    return [writePass(one, after)]
  })
}

export function withMirror(level: Tree, index: number, pass: Pass, on: boolean): Tree {
  if (on) return level.toSpliced(index + 1, 0, directive('ProxyPassReverse', ...mirroredEnds(pass)))
  const mirror = mirrorOf(level, pass)
  return level.filter((one) => one !== mirror)
}

/** A pass in `<Location />` beats all at the top level, so it joins them, with its mirror. */
function withoutSectionPass(tree: Tree): Tree {
  const at = tree.findLastIndex(
    (one) =>
      isNamed(one, 'Location') && one.args[0] === '/' && settingOf(one.children ?? [], 'ProxyPass'),
  )
  const lines = tree[at]?.children?.filter((one) => isNamed(one, 'ProxyPass', 'ProxyPassReverse'))
  if (!lines) return tree
  const rest = editChildren(tree, [at], (level) => level.filter((one) => !lines.includes(one)))
  const first = rest.findIndex((one) => isNamed(one, ...passNames))
  const moved = lines.map((one) => ({ ...one, args: ['/', ...one.args] }))
  return rest.toSpliced(first < 0 ? at : first, 0, ...moved)
}

/** The first match wins, so a new pass goes before one that takes every path. */
export function addPass(given: Tree, from = '', to = ''): Tree {
  const tree = withoutSectionPass(given)
  const all = tree.findIndex((one) =>
    rulesIn([one]).some(
      ({ rule: { family, path, isPattern } }) =>
        family === 'proxy' && (isPattern ? matchesEveryPath(path) : path === '/'),
    ),
  )
  const added = [
    directive('ProxyPass', from, to),
    directive('ProxyPassReverse', from, withoutSocket(to)),
  ]
  return tree.toSpliced(all < 0 ? tree.length : all, 0, ...added)
}
