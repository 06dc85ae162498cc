import { directiveAt, isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import { readRule, type Placed } from '../rules/rule.ts'
import { quoted, replaceAt } from '../rules/tree.ts'
import { directivesFix, showing, type Found, type Subject } from './finding.ts'

export function slashMismatch(subject: Subject): Found[] {
  const { vhost, vhostId, server } = subject
  return [...walkDirectives(server.directives)].flatMap(({ directive, path }): Found[] => {
    const sides = sidesOf(server.directives, { directive, path })
    if (!sides) return []
    const { prefix, target } = sides
    if (prefix.endsWith('/') === target.endsWith('/') || /^!?$|[?#]|\$\{/.test(target)) return []
    // Nothing follows the name of a file, so nothing gets joined to it.
    if (/\.\w+$/.test(prefix)) return []

    const [from, to] = prefix.endsWith('/')
      ? [target, `${target}/`]
      : target === '/'
        ? [prefix, `${prefix}/`]
        : [target, target.replace(/\/+$/, '')]
    const at = directive.args.lastIndexOf(from)
    const fixed = replaceAt(server.directives, path, (one) => [
      { ...one, args: one.args.with(at, to) },
    ])
    const sample = `${prefix.replace(/\/$/, '')}/page`
    return [
      {
        code: 'slash-mismatch',
        severity: 'warning',
        message: `In ${quoted(directive)}, only one side ends in a slash, so ${sample} becomes ${target}${sample.slice(prefix.length)}.`,
        source: { vhostId, path },
        ...showing(subject, sample),
        fix: directivesFix(vhost, `Change ${from} to ${to}`, withReverse(fixed, from, to, prefix)),
      },
    ]
  })
}

/** Inside a `<Location>`, a `ProxyPass` takes its path from the section. */
function sidesOf(directives: Directive[], { directive, path }: Placed) {
  const rule = readRule(directive)
  if (rule) return rule.isPattern ? null : { prefix: rule.path, target: rule.target }
  const parent = isNamed(directive, 'ProxyPass') && directiveAt(directives, path.slice(0, -1))
  const prefix = parent && isNamed(parent, 'Location') && parent.args[0]
  return prefix && prefix.startsWith('/') ? { prefix, target: directive.args[0] ?? '' } : null
}

function withReverse(
  directives: Directive[],
  from: string,
  to: string,
  prefix: string,
): Directive[] {
  return directives.map((one) =>
    isNamed(one, 'ProxyPassReverse') && one.args[0] === prefix && one.args[1] === from
      ? { ...one, args: one.args.with(1, to) }
      : one,
  )
}
