import { hasStatus, type Member, type Upstream } from '../../directives/proxy/balancer.ts'
import type { Route } from '../../directives/proxy/route.ts'
import { serverLabel } from '../../directives/proxy/upstream-url.ts'
import type { HeaderList } from '../../routing/decision.ts'
import type { DecisionOf, Failure } from '../delivery.ts'
import { chooseMember } from './choose-member.ts'
import { isTimeout, UnreachedError, upstreamFailure } from './failure.ts'
import { blankHealth, healthOf, noteAnswer, noteFailure, type Health } from './health.ts'
import { LOOPING, reportsLoop } from './hops.ts'

/** One upstream that a request is offered to. */
export interface Peer {
  upstream: Upstream
  /** With the query. */
  path: string
  health: Health
  /** How long a failure keeps requests from it, in milliseconds. */
  rest: number
}

type Balanced = Extract<Route['to'], { kind: 'balancer' }>

const MEMBER_REST_MS = 60_000

function restOf(member: Member): number {
  const { parameters, check } = member
  if (hasStatus(member, 'I')) return 0
  // By then its health checks have taken it out, unless it is well again.
  const checked = check ? check.interval * (check.fails + 1) : Infinity
  return Math.min(parameters.retry ?? MEMBER_REST_MS, checked)
}

const rooted = (path: string) => (path.startsWith('/') ? path : `/${path}`)

/** Offers one request to its upstream, or to a balancer's members in turn, and notes how each does. */
export class PeerSelector {
  private readonly tried: Upstream[] = []
  private readonly began = Date.now()

  constructor(private readonly decision: DecisionOf<'proxy'>) {}

  /** Null if no upstream is left to try. */
  next(): Peer | null {
    const { route, forward } = this.decision
    const { to } = route
    if (to.kind === 'server') {
      const { upstream } = to
      if (this.tried.push(upstream) > 1) return null
      // What a client names is none of the operator's upstreams.
      const health = forward ? blankHealth('') : healthOf(upstream)
      const rest = upstream.parameters.retry ?? 0
      if (rest > 0 && health.restsUntil > Date.now()) return null
      return { upstream, path: rooted(upstream.at.path), health, rest }
    }
    if (this.tried.length > (to.balancer.parameters.maxattempts ?? Infinity)) return null
    const member = chooseMember(to.balancer, to.session, this.tried)
    if (!member) return null
    this.tried.push(member)
    this.announce(member, to)
    const path = rooted(member.at.path + to.path)
    return { upstream: member, path, health: healthOf(member), rest: restOf(member) }
  }

  /** Why there was no upstream to begin with. */
  unavailable(): Failure {
    const { to } = this.decision.route
    const reason =
      to.kind === 'server'
        ? `${serverLabel(to.upstream.at)} is left alone for its retry time. ${healthOf(to.upstream).reason}`
        : `${to.balancer.name} has no member that can take the request.`
    return { status: 503, reason }
  }

  answered({ upstream, health, rest }: Peer, status: number, headers: HeaderList): void {
    if (reportsLoop(status, headers)) return noteFailure(health, LOOPING.reason, 0)
    const { to } = this.decision.route
    if (to.kind === 'balancer' && to.balancer.parameters.failonstatus?.includes(status)) {
      const reason = `${serverLabel(upstream.at)} answered ${status}, which failonstatus lists.`
      return noteFailure(health, reason, rest)
    }
    // With none other left, a member is tried before its time.
    if (health.restsUntil > 0 && health.lastFailure < this.began) health.restsUntil = 0
    noteAnswer(health)
  }

  failed({ upstream, health, rest }: Peer, error: Error): Failure {
    const { to } = this.decision.route
    const failure = upstreamFailure(serverLabel(upstream.at), error)
    const strict = to.kind === 'balancer' && to.balancer.parameters.failontimeout
    const rests = error instanceof UnreachedError || (strict && isTimeout(error))
    // A refusal is about the client, and says nothing of the upstream.
    if (failure.status !== 403) noteFailure(health, failure.reason, rests ? rest : 0)
    return failure
  }

  /** Sets the variables from which `Header` makes a sticky cookie. */
  private announce(member: Member, to: Balanced): void {
    const { exchange } = this.decision
    const { name, parameters } = to.balancer
    const { route = '' } = member.parameters
    const sticky = parameters.stickysession
    exchange.setEnv('BALANCER_NAME', name)
    exchange.setEnv('BALANCER_WORKER_NAME', member.url)
    exchange.setEnv('BALANCER_WORKER_ROUTE', route)
    exchange.setEnv('BALANCER_ROUTE_CHANGED', sticky && route !== to.session ? '1' : undefined)
    if (to.session === null) return
    exchange.setEnv('BALANCER_SESSION_STICKY', sticky?.split('|')[0])
    exchange.setEnv('BALANCER_SESSION_ROUTE', to.session)
  }
}
