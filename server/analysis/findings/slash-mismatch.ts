import { rulesIn } from '../../directives/read.ts'
import { isNamed, type Directive } from '../../model/directive.ts'
import { quoted, replaceAt } from '../rules/tree.ts'
import { directivesFix, showing, type Found, type Subject } from './finding.ts'

export function slashMismatch(subject: Subject): Found[] {
  const { vhost, vhostId, server } = subject
  return rulesIn(server.directives).flatMap(({ directive, path, rule, coversSection }): Found[] => {
    // Of the rules that cover a <Location>, only ProxyPass joins the rest of the path to its target.
    if (rule.isPattern || (coversSection && rule.family !== 'proxy')) return []
    const { path: prefix, target } = rule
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
