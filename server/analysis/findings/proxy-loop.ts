import { toText } from '../../directives/bytes.ts'
import { MOST_HOPS } from '../../directives/proxy/route.ts'
import { parseUpstreamUrl, type UpstreamUrl } from '../../directives/proxy/upstream-url.ts'
import { serverRules } from '../../directives/read.ts'
import { canonicalIp } from '../../model/address.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { decisionFor } from '../../routing/preview.ts'
import { requestCost } from '../budget.ts'
import type { Survey } from '../reach/survey.ts'
import { quoted } from '../rules/tree.ts'
import { isLocalIp } from '../surroundings.ts'
import { showing, type Found, type Subject } from './finding.ts'

/** Where an upstream's URL arrives at this very server, if it does. No name is looked up. */
function ownEnd({ table, around }: Survey, { socket, host, port }: UpstreamUrl) {
  const ip = host === 'localhost' ? '127.0.0.1' : canonicalIp(host)
  if (socket !== null || ip === null || !isLocalIp(ip, around.localIps)) return null
  return table.socketFor(ip, port) ? { ip, port } : null
}

/** The request that this server sends to itself for this one, or null if it sends none. */
async function nextHop(survey: Survey, request: PreviewRequest): Promise<PreviewRequest | null> {
  const decision = await decisionFor(survey.table, request, survey.around)
  if (decision?.kind !== 'proxy' || decision.route.to.kind !== 'server') return null
  const { at } = decision.route.to.upstream
  const end = ownEnd(survey, at)
  if (!end) return null
  const { host, appended } = decision.route.headers
  return {
    ...end,
    scheme: at.secure ? 'https' : 'http',
    host: toText(host ?? at.origin.replace(/^\w+:\/\//, '')),
    target: toText(at.path) || '/',
    headers: Object.fromEntries(appended),
  }
}

async function neverLeaves(survey: Survey, first: PreviewRequest): Promise<boolean> {
  let request: PreviewRequest | null = first
  for (let hop = 0; request && hop < MOST_HOPS; hop++) request = await nextHop(survey, request)
  return request !== null
}

export async function proxyLoop(subject: Subject): Promise<Found[]> {
  const { survey, server, vhostId, label } = subject
  const found: Found[] = []
  let spent = 0
  for (const { directive, rule, path } of serverRules(server.directives)) {
    const at = rule.family === 'proxy' && !rule.isPattern && parseUpstreamUrl(rule.target)
    if (!at || !ownEnd(survey, at)) continue
    spent += MOST_HOPS * requestCost(survey.table.main, subject.vhost)
    if (spent > 1 || survey.budget.isSpent()) {
      const first = `from ${quoted(directive)} on`
      survey.budget.leaveUntried(`The proxy rules of ${label} were not tried for loops ${first}.`)
      break
    }
    await survey.budget.pace()
    const { request } = showing(subject, rule.path)
    if (!request || !(await neverLeaves(survey, request))) continue
    found.push({
      code: 'upstream-unusable',
      severity: 'error',
      message: `${label} passes requests to ${at.origin}, which is Hostyard itself. They go round in a loop, and get 502. Give the port that the app listens on.`,
      source: { vhostId, path },
      request,
    })
  }
  return found
}
