import type { Environment } from '../../directives/environment.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import type { Replay } from '../../model/traffic.ts'
import { chooseVhost } from '../../routing/choose.ts'
import { answerFor } from '../../routing/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { changesVhost, describeChange, describeRequest, sameResponse } from '../answers.ts'
import { stopwatch } from '../budget.ts'
import { changedPorts, mainChanged } from '../touched.ts'

/** A real request with no query, headers or credentials. */
export interface Sampled {
  request: PreviewRequest
  /** Its host name, as `parseHost` gives it. */
  name: string | null
}

const MOST_EXAMPLES = 10
/** However slow a site's patterns are, a dry run spends no more processor time than this on it. */
const BUDGET_MS = 100
/** Tried whatever they cost, so that a process that is still cold gives a whole answer. */
const ALWAYS_TRIED = 20

/** The distinct requests that a change can touch: first those that go to another vhost, then by frequency. */
function touchedRequests(before: RoutingTable, after: RoutingTable, sample: Sampled[]) {
  const everything = mainChanged(before, after)
  const ports = changedPorts(before, after)
  const distinct = new Map<string, { request: PreviewRequest; times: number; moves: boolean }>()
  for (const { request, name } of sample) {
    const { ip, port, host, target, method, client } = request
    const was = chooseVhost(before, ip, port, name, target)
    const is = chooseVhost(after, ip, port, name, target)
    if (!everything && !ports.has(port) && was === is) continue
    const key = `${ip} ${port} ${client} ${method} ${host} ${target}`
    const known = distinct.get(key)
    if (known) known.times++
    else distinct.set(key, { request, times: 1, moves: was?.id !== is?.id })
  }
  return [...distinct.values()].sort((a, b) => +b.moves - +a.moves || b.times - a.times)
}

/** Decides the sample before and after a change, and counts the requests whose answer differs. */
export async function replay(
  before: RoutingTable,
  after: RoutingTable,
  sample: Sampled[],
  environment: Environment,
): Promise<Replay> {
  const touched = touchedRequests(before, after, sample)
  const spentMs = stopwatch()
  const changes = new Map<string, number>()
  let changed = 0
  let untried = touched.reduce((sum, { times }) => sum + times, 0)
  for (const [index, { request, times }] of touched.entries()) {
    if (index >= ALWAYS_TRIED && spentMs() > BUDGET_MS) break
    untried -= times
    const was = await answerFor(before, request, environment)
    const is = await answerFor(after, request, environment)
    if (!changesVhost(was, is) && sameResponse(was, is)) continue
    const method = request.method === 'GET' ? '' : `${request.method} `
    const message = `${method}${describeRequest(request)}: ${describeChange(was, is)}`
    changes.set(message, (changes.get(message) ?? 0) + times)
    changed += times
  }
  const examples = [...changes]
    .map(([message, requests]) => ({ message, requests }))
    .sort((a, b) => b.requests - a.requests)
  return {
    sampled: sample.length,
    changed,
    truncated: untried > 0,
    untried,
    examples: examples.slice(0, MOST_EXAMPLES),
  }
}
