import type { Rule } from '../../directives/meaning.ts'
import { activeDirectives, rulesIn, type Placed, type PlacedRule } from '../../directives/read.ts'
import { prefixCovers } from '../../directives/url.ts'
import { isNamed } from '../../model/directive.ts'
import type { Fix } from '../../model/finding.ts'
import { holds, line, quoted } from '../tree.ts'
import {
  exampleRequest,
  insertBefore,
  linesFix,
  replaceLine,
  type Found,
  type Subject,
} from './finding.ts'

export function ruleShadowed(subject: Subject): Found[] {
  const { vhostId, server } = subject
  const rules = rulesIn(server.directives).filter(
    ({ section, rule }) => !section && !rule.isPattern,
  )
  const byPath = new Map<string, PlacedRule>()
  for (const one of rules.toReversed()) byPath.set(`${one.rule.family} ${one.rule.path}`, one)
  const firstCovering = (family: Rule['family'], path: string) =>
    prefixesOf(path)
      .flatMap((prefix) => byPath.get(`${family} ${prefix}`) ?? [])
      .sort((a, b) => comparePaths(a.path, b.path))[0]
  // A pattern, a section or a variable may exempt a path from the proxy.
  const proxyIsPlain =
    rules.length > 0 && !holds(server.directives, 'ProxyPassMatch', 'SetEnvIf', 'Location')

  return rules.flatMap((own): Found[] => {
    const { family, path } = own.rule
    const proxy = family !== 'proxy' && proxyIsPlain ? firstCovering('proxy', path) : undefined
    const conflicting =
      (proxy?.rule.target === '!' ? undefined : proxy) ??
      (family === 'alias' ? firstCovering('redirect', path) : undefined) ??
      firstCovering(family, path)
    if (
      !conflicting ||
      conflicting === own ||
      (conflicting.rule.target === '!' && own.rule.target === '!')
    )
      return []
    const why =
      conflicting.rule.family === family ? 'stands earlier' : 'is tried first, wherever it stands,'
    const fix = unshadow(subject, own, conflicting)
    return [
      {
        code: 'rule-shadowed',
        severity: 'warning',
        message: `${quoted(own.directive)} never applies: ${quoted(conflicting.directive)} ${why} and covers ${path}.`,
        source: { vhostId, path: own.path },
        ...exampleRequest(subject, path),
        ...(fix && { fix }),
      },
    ]
  })
}

function unshadow(subject: Subject, own: PlacedRule, conflicting: PlacedRule): Fix | undefined {
  if (conflicting.rule.family === own.rule.family) {
    return own.rule.path === conflicting.rule.path
      ? linesFix(subject, 'Remove this one', replaceLine(own))
      : linesFix(subject, 'Move it up', replaceLine(own), insertBefore(conflicting, own.directive))
  }
  if (conflicting.rule.family !== 'proxy') return undefined
  const exempt = insertBefore(conflicting, line('ProxyPass', own.rule.path, '!'))
  return linesFix(subject, `Keep ${own.rule.path} from the proxy`, exempt)
}

function prefixesOf(path: string): string[] {
  const prefixes = Array.from(path, (_, index) => path.slice(0, index + 1))
  return prefixes.filter((prefix) => prefixCovers(prefix, path))
}

function comparePaths(a: number[], b: number[]): number {
  return (
    a.map((index, depth) => index - (b[depth] ?? 0)).find((difference) => difference !== 0) ?? 0
  )
}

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
        ...exampleRequest(subject, sample),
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
