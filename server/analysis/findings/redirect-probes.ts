import { rulesIn, type PlacedRule } from '../../directives/read.ts'
import type { Vhost } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { encodePath } from '../probes/encode-path.ts'
import { samplePaths } from '../probes/sample-pattern.ts'
import { claimsOf, huntHost } from '../reach/claims.ts'
import { requestAt, type Survey } from '../reach/survey.ts'
import { documentRootOf } from '../rules/document-root.ts'
import { holds } from '../rules/tree.ts'
import type { Subject } from './finding.ts'

const MAX_HOSTS = 4

/**
 * Requests that may be redirected by a server's own or inherited rules, or by its `.htaccess`. Those
 * most likely to loop come first, since a caller may not get through them all.
 */
export function redirectProbes({ survey, vhost, server }: Subject) {
  const { main } = survey.table
  const root = documentRootOf(server, main)
  const htaccess =
    root !== null && typeof survey.around.files.stat(`${root}/.htaccess`) !== 'string'
  const own = [...new Set([server, main])].map(({ directives }) => redirectsIn(directives))
  const lists = [htaccess ? ['/'] : [], ...own.map(({ paths }) => paths)]
  const pathCount = lists.reduce((sum, { length }) => sum + length, 0)

  const hosts = htaccess || own.some(({ conditional }) => conditional) ? MAX_HOSTS : 1
  const startsOf = () =>
    vhost
      ? vhost.addresses.flatMap((address) => startsAt(survey, vhost, address, hosts))
      : [survey.requestTo(null) ?? []].flat()
  const starts = pathCount === 0 ? [] : startsOf()
  function* probes(): Generator<PreviewRequest> {
    for (const paths of lists) {
      for (const path of paths) yield* starts.map((one) => ({ ...one, target: encodePath(path) }))
    }
  }
  return { probes: probes(), count: starts.length * pathCount }
}

function startsAt(survey: Survey, vhost: Vhost, address: string, most: number): PreviewRequest[] {
  const endpoint = survey.endpoint(address)
  if (!endpoint) return []
  const contest = survey.contest(address)
  const claims = claimsOf(vhost, contest).slice(0, most)
  const hosts = claims.flatMap((claim) => huntHost([[contest, claim]]).host ?? [])
  if (hosts.length > 0) return hosts.map((host) => requestAt(endpoint, host))
  return [survey.requestTo(vhost, [address]) ?? []].flat()
}

const known = new WeakMap<Directive[], { paths: string[]; conditional: boolean }>()

function redirectsIn(directives: Directive[]) {
  const redirects = known.get(directives) ?? {
    paths: pathsOf(rulesIn(directives)),
    conditional: holds(directives, 'RewriteCond', 'If'),
  }
  known.set(directives, redirects)
  return redirects
}

/** A rule comes first if it leads to a path that one of these rules is written for. */
function pathsOf(all: readonly PlacedRule[]): string[] {
  const rules = all
    .filter(({ rule }) => rule.family === 'redirect' || rule.family === 'rewrite')
    .map(({ rule }) => ({ ...rule, paths: rule.isPattern ? samplePaths(rule.path) : [rule.path] }))
  const prefixes = new Set(rules.map(({ path }) => literalStart(path)))
  const leadsBack = ({ target }: (typeof rules)[number]) => {
    const to = literalStart(target.replace(/^\w+:\/\/[^/]*/, ''))
    return Array.from(to.slice(1), (_, index) => to.slice(0, index + 2)).some((start) =>
      prefixes.has(start),
    )
  }
  const root = rules.some(({ isPattern, path }) => isPattern || path === '/') ? ['/'] : []
  const ordered = [...rules.filter(leadsBack), ...rules]
  return [...new Set([...root, ...ordered.flatMap(({ paths }) => paths)])]
}

/** The path with which a prefix, a pattern or a target plainly begins. */
function literalStart(text: string): string {
  return `/${/^\^?(?:\/\??)?([\w/~-]*)/.exec(text)?.[1] ?? ''}`
}
