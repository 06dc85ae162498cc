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

const MAX_PROBES = 500
const MAX_HOSTS = 4

/** Requests that may be redirected by a server's own or inherited rules, or by its `.htaccess`. */
export function redirectProbes({ survey, vhost, server }: Subject): PreviewRequest[] {
  const { main } = survey.table
  const root = documentRootOf(server, main)
  const htaccess =
    root !== null && typeof survey.around.files.stat(`${root}/.htaccess`) !== 'string'
  const own = [server, main].map(({ directives }) => redirectsIn(directives))
  const paths = new Set([...(htaccess ? ['/'] : []), ...own.flatMap(({ paths }) => paths)])
  if (paths.size === 0) return []

  const hosts = htaccess || own.some(({ conditional }) => conditional) ? MAX_HOSTS : 1
  const starts = vhost
    ? vhost.addresses.flatMap((address) => startsAt(survey, vhost, address, hosts))
    : [survey.requestTo(null) ?? []].flat()
  return starts
    .flatMap((start) => [...paths].map((path) => ({ ...start, target: encodePath(path) })))
    .slice(0, MAX_PROBES)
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
    paths: rulesIn(directives).flatMap(pathsOf),
    conditional: holds(directives, 'RewriteCond', 'If'),
  }
  known.set(directives, redirects)
  return redirects
}

function pathsOf({ rule }: PlacedRule): string[] {
  if (rule.family !== 'redirect' && rule.family !== 'rewrite') return []
  return rule.isPattern ? ['/', ...samplePaths(rule.path)] : [rule.path]
}
