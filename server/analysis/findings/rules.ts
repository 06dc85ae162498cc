import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import type { Fix } from '../../model/finding.ts'
import { serverPathCovers } from '../../routing/address-group.ts'
import { encodePath } from '../probes/encode-path.ts'
import { activeDirectives, readRule, type Placed, type Rule } from '../rules/rule.ts'
import { holds, line, quoted, replaceAt } from '../rules/tree.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'

type PlacedRule = Placed & { rule: Rule }

function prefixRules(placed: Placed[]): PlacedRule[] {
  return placed.flatMap((one) => {
    const rule = readRule(one.directive)
    return rule && !rule.isPattern ? [{ ...one, rule }] : []
  })
}

function showing({ survey, vhost }: Subject, path: string): Pick<Found, 'request'> {
  const request = survey.requestTo(vhost)
  return request ? { request: { ...request, target: encodePath(path) } } : {}
}

export function slashMismatch(subject: Subject): Found[] {
  const { vhost, vhostId, server } = subject
  return prefixRules([...walkDirectives(server.directives)]).flatMap(
    ({ directive, path, rule }): Found[] => {
      const { path: prefix, target, pathIndex } = rule
      if (prefix.endsWith('/') === target.endsWith('/') || /^!?$|[?#]|\$\{/.test(target)) return []
      // Nothing follows the name of a file, so nothing gets joined to it.
      if (/\.\w+$/.test(prefix)) return []

      const agreed = prefix.endsWith('/')
        ? [prefix, `${target}/`]
        : target === '/'
          ? [`${prefix}/`, target]
          : [prefix, target.replace(/\/+$/, '')]
      const changed = (one: Directive) => ({
        ...one,
        args: one.args.toSpliced(pathIndex, 2, ...agreed),
      })
      const directives = replaceAt(server.directives, path, (one) => [changed(one)]).map((one) =>
        isNamed(one, 'ProxyPassReverse') && one.args[0] === prefix && one.args[1] === target
          ? changed(one)
          : one,
      )
      const sample = `${prefix.replace(/\/$/, '')}/page`
      return [
        {
          code: 'slash-mismatch',
          severity: 'warning',
          message: `In ${quoted(directive)}, only one side ends in a slash, so ${sample} becomes ${target}${sample.slice(prefix.length)}.`,
          source: { vhostId, path },
          ...showing(subject, sample),
          fix: directivesFix(vhost, `Make it ${agreed.join(' ')}`, directives),
        },
      ]
    },
  )
}

export function ruleShadowed(subject: Subject): Found[] {
  const { vhostId, server } = subject
  const rules = prefixRules(activeDirectives(server.directives))
  const byPath = new Map<string, PlacedRule>()
  for (const one of rules.toReversed()) byPath.set(`${one.rule.family} ${one.rule.path}`, one)
  const firstCovering = (family: Rule['family'], path: string) =>
    prefixesOf(path)
      .flatMap((prefix) => byPath.get(`${family} ${prefix}`) ?? [])
      .sort((a, b) => comparePaths(a.path, b.path))[0]
  // A pattern may exempt a path from the proxy.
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

function unshadow({ vhost, server }: Subject, own: PlacedRule, rival: PlacedRule): Fix | undefined {
  if (rival.rule.family === own.rule.family) {
    const rest = replaceAt(server.directives, own.path, () => [])
    if (own.rule.path === rival.rule.path) return directivesFix(vhost, 'Remove this one', rest)
    return directivesFix(
      vhost,
      'Move it up',
      replaceAt(rest, rival.path, (one) => [own.directive, one]),
    )
  }
  if (rival.rule.family !== 'proxy') return undefined
  const exempted = replaceAt(server.directives, rival.path, (one) => [
    line('ProxyPass', own.rule.path, '!'),
    one,
  ])
  return directivesFix(vhost, `Keep ${own.rule.path} from the proxy`, exempted)
}

function prefixesOf(path: string): string[] {
  const prefixes = Array.from(path, (_, index) => path.slice(0, index + 1))
  return prefixes.filter((prefix) => serverPathCovers(prefix, path))
}

function comparePaths(a: number[], b: number[]): number {
  return (
    a.map((index, depth) => index - (b[depth] ?? 0)).find((difference) => difference !== 0) ?? 0
  )
}
