import { activeDirectives, rulesIn, type Placed } from '../../directives/read.ts'
import { isNamed } from '../../model/directive.ts'
import { quoted } from '../rules/tree.ts'
import { linesFix, replaceLine, showing, type Found, type Subject } from './finding.ts'

export function slashMismatch(subject: Subject): Found[] {
  const { vhostId, server } = subject
  let reverses: Map<string, Placed> | undefined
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
    const lines = [
      replaceLine({ directive, path }, { ...directive, args: directive.args.with(at, to) }),
    ]
    const reverse = (reverses ??= reversesIn(subject)).get(`${prefix} ${from}`)
    if (reverse) {
      lines.push(
        replaceLine(reverse, { ...reverse.directive, args: reverse.directive.args.with(1, to) }),
      )
    }
    const sample = `${prefix.replace(/\/$/, '')}/page`
    return [
      {
        code: 'slash-mismatch',
        severity: 'warning',
        message: `In ${quoted(directive)}, only one side ends in a slash, so ${sample} becomes ${target}${sample.slice(prefix.length)}.`,
        source: { vhostId, path },
        ...showing(subject, sample),
        fix: linesFix(subject, `Change ${from} to ${to}`, ...lines),
      },
    ]
  })
}

/** A server's `ProxyPassReverse` lines, by their path and URL. */
function reversesIn({ server }: Subject): Map<string, Placed> {
  const reverses = activeDirectives(server.directives).filter(({ directive }) =>
    isNamed(directive, 'ProxyPassReverse'),
  )
  return new Map(reverses.map((one) => [one.directive.args.slice(0, 2).join(' '), one]))
}
