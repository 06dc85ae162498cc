import { hasStatus } from '../../directives/proxy/balancer.ts'
import { serverLabel } from '../../directives/proxy/upstream-url.ts'
import type { Balancer, Member, Route, Upstream } from '../../directives/proxy/upstream.ts'
import type { Decided, HeaderList } from '../../routing/decision.ts'
import type { Failure } from '../transaction.ts'
import { isTimeout, UnreachedError, upstreamFailure } from './failure.ts'
import { blankHealth, noteAnswer, noteFailure, type Health, type UpstreamHealth } from './health.ts'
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

type Usable = (member: Member) => boolean

const weightOf = ({ parameters }: Member) => parameters.loadfactor ?? 1
const setOf = ({ parameters }: Member) => parameters.lbset ?? 0

/** The members that may take a new session: of the lowest set that has any, standbys last. */
function candidates(members: Member[], usable: Usable): Member[] {
  const open = (member: Member) => usable(member) && !hasStatus(member, 'N')
  for (const set of new Set(members.map(setOf).sort((a, b) => a - b))) {
    const all = members.filter((member) => setOf(member) === set)
    const regular = all.filter((member) => !hasStatus(member, 'H') && !hasStatus(member, 'R'))
    const working = regular.filter(open)
    const spares = all.filter((member) => hasStatus(member, 'R') && open(member))
    const found = [...working, ...spares.slice(0, regular.length - working.length)]
    if (found.length > 0) return found
    const standbys = all.filter((member) => hasStatus(member, 'H') && open(member))
    if (standbys.length > 0) return standbys
  }
  return []
}

/** The least loaded, and among equals the one furthest behind its share. */
function best(
  health: UpstreamHealth,
  among: Member[],
  { parameters }: Balancer,
): Member | undefined {
  const loadOf = (member: Member) => {
    if (parameters.lbmethod === 'bybusyness') return health.of(member).busy
    return parameters.lbmethod === 'bytraffic' ? health.of(member).bytes / weightOf(member) : 0
  }
  let chosen: Member | undefined
  let total = 0
  for (const member of among) {
    total += weightOf(member)
    const credit = (health.of(member).credit += weightOf(member))
    const lead = chosen ? loadOf(chosen) - loadOf(member) || credit - health.of(chosen).credit : 1
    if (lead > 0) chosen = member
  }
  if (chosen) health.of(chosen).credit -= total
  return chosen
}

function choose(
  health: UpstreamHealth,
  balancer: Balancer,
  session: string | null,
  usable: Usable,
): Member | undefined {
  const { members, parameters } = balancer
  const withRoute = (route: string | null | undefined) =>
    route ? members.filter((member) => member.parameters.route === route) : []
  const own = withRoute(session)
  const heirs = own.flatMap((member) => withRoute(member.parameters.redirect))
  const sticky = own.find(usable) ?? heirs.find(usable)
  if (sticky || (own.length > 0 && parameters.nofailover)) return sticky
  return best(health, candidates(members, usable), balancer)
}

/** The member for a request, other than those already tried for it. */
function chooseMember(
  health: UpstreamHealth,
  balancer: Balancer,
  session: string | null,
  tried: readonly unknown[],
): Member | undefined {
  const now = Date.now()
  const inService: Usable = (member) =>
    !tried.includes(member) &&
    !hasStatus(member, 'D') &&
    !hasStatus(member, 'S') &&
    !health.failsChecks(member)
  const rested: Usable = (member) => inService(member) && health.of(member).restsUntil <= now
  const chosen = choose(health, balancer, session, rested)
  if (chosen || balancer.parameters.forcerecovery === false) return chosen
  return choose(health, balancer, session, inService)
}

/** Offers one request to its upstream, or to a balancer's members in turn, and notes how each does. */
export class PeerSelector {
  private readonly tried: Upstream[] = []
  private readonly began = Date.now()

  constructor(
    private readonly health: UpstreamHealth,
    private readonly decided: Decided<'proxy'>,
  ) {}

  /** Null if no upstream is left to try. */
  next(): Peer | null {
    const { route, forward } = this.decided.decision
    const { to } = route
    if (to.kind === 'server') {
      const { upstream } = to
      if (this.tried.push(upstream) > 1) return null
      // What a client names is none of the operator's upstreams.
      const health = forward ? blankHealth('') : this.health.of(upstream)
      const rest = upstream.parameters.retry ?? 0
      if (rest > 0 && health.restsUntil > Date.now()) return null
      return { upstream, path: rooted(upstream.at.path), health, rest }
    }
    if (this.tried.length > (to.balancer.parameters.maxattempts ?? Infinity)) return null
    const member = chooseMember(this.health, to.balancer, to.session, this.tried)
    if (!member) return null
    this.tried.push(member)
    this.announce(member, to)
    const path = rooted(member.at.path + to.path)
    return { upstream: member, path, health: this.health.of(member), rest: restOf(member) }
  }

  /** Why there was no upstream to begin with. */
  unavailable(): Failure {
    const { to } = this.decided.decision.route
    const reason =
      to.kind === 'server'
        ? `${serverLabel(to.upstream.at)} is left alone for its retry time. ${this.health.of(to.upstream).reason}`
        : `${to.balancer.name} has no member that can take the request.`
    return { status: 503, reason }
  }

  answered({ upstream, health, rest }: Peer, status: number, headers: HeaderList): void {
    if (reportsLoop(status, headers)) return noteFailure(health, LOOPING.reason, 0)
    const { to } = this.decided.decision.route
    if (to.kind === 'balancer' && to.balancer.parameters.failonstatus?.includes(status)) {
      const reason = `${serverLabel(upstream.at)} answered ${status}, which failonstatus lists.`
      return noteFailure(health, reason, rest)
    }
    // With none other left, a member is tried before its time.
    if (health.restsUntil > 0 && health.lastFailure < this.began) health.restsUntil = 0
    noteAnswer(health)
  }

  failed({ upstream, health, rest }: Peer, error: Error): Failure {
    const { to } = this.decided.decision.route
    const failure = upstreamFailure(serverLabel(upstream.at), error)
    const strict = to.kind === 'balancer' && to.balancer.parameters.failontimeout
    const rests = error instanceof UnreachedError || (strict && isTimeout(error))
    // A refusal is about the client, and says nothing of the upstream.
    if (failure.status !== 403) noteFailure(health, failure.reason, rests ? rest : 0)
    return failure
  }

  /** Sets the variables from which `Header` makes a sticky cookie. */
  private announce(member: Member, to: Balanced): void {
    const { exchange } = this.decided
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
