import type { Fix } from '../../model/finding.ts'
import type { Rule } from '../../directives/meaning.ts'
import { rulesIn, type PlacedRule } from '../../directives/read.ts'
import { prefixCovers } from '../../directives/url.ts'
import { holds, line, quoted } from '../rules/tree.ts'
import {
  insertBefore,
  linesFix,
  replaceLine,
  showing,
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
    const rival =
      (proxy?.rule.target === '!' ? undefined : proxy) ??
      (family === 'alias' ? firstCovering('redirect', path) : undefined) ??
      firstCovering(family, path)
    if (!rival || rival === own || (rival.rule.target === '!' && own.rule.target === '!')) return []
    const why =
      rival.rule.family === family ? 'stands earlier' : 'is tried first, wherever it stands,'
    const fix = unshadow(subject, own, rival)
    return [
      {
        code: 'rule-shadowed',
        severity: 'warning',
        message: `${quoted(own.directive)} never applies: ${quoted(rival.directive)} ${why} and covers ${path}.`,
        source: { vhostId, path: own.path },
        ...showing(subject, path),
        ...(fix && { fix }),
      },
    ]
  })
}

function unshadow(subject: Subject, own: PlacedRule, rival: PlacedRule): Fix | undefined {
  if (rival.rule.family === own.rule.family) {
    return own.rule.path === rival.rule.path
      ? linesFix(subject, 'Remove this one', replaceLine(own))
      : linesFix(subject, 'Move it up', replaceLine(own), insertBefore(rival, own.directive))
  }
  if (rival.rule.family !== 'proxy') return undefined
  const exempt = insertBefore(rival, line('ProxyPass', own.rule.path, '!'))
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
