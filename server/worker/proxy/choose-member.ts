import { hasStatus, type Balancer, type Member } from '../../directives/proxy/balancer.ts'
import { failsChecks, healthOf } from './health.ts'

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
function best(among: Member[], { parameters }: Balancer): Member | undefined {
  const loadOf = (member: Member) => {
    if (parameters.lbmethod === 'bybusyness') return healthOf(member).busy
    return parameters.lbmethod === 'bytraffic' ? healthOf(member).bytes / weightOf(member) : 0
  }
  let chosen: Member | undefined
  let total = 0
  for (const member of among) {
    total += weightOf(member)
    const credit = (healthOf(member).credit += weightOf(member))
    const lead = chosen ? loadOf(chosen) - loadOf(member) || credit - healthOf(chosen).credit : 1
    if (lead > 0) chosen = member
  }
  if (chosen) healthOf(chosen).credit -= total
  return chosen
}

function choose(balancer: Balancer, session: string | null, usable: Usable): Member | undefined {
  const { members, parameters } = balancer
  const withRoute = (route: string | null | undefined) =>
    route ? members.filter((member) => member.parameters.route === route) : []
  const own = withRoute(session)
  const heirs = own.flatMap((member) => withRoute(member.parameters.redirect))
  const sticky = own.find(usable) ?? heirs.find(usable)
  if (sticky || (own.length > 0 && parameters.nofailover)) return sticky
  return best(candidates(members, usable), balancer)
}

/** The member for a request, other than those already tried for it. */
export function chooseMember(
  balancer: Balancer,
  session: string | null,
  tried: readonly unknown[],
): Member | undefined {
  const now = Date.now()
  const inService: Usable = (member) =>
    !tried.includes(member) &&
    !hasStatus(member, 'D') &&
    !hasStatus(member, 'S') &&
    !failsChecks(member)
  const rested: Usable = (member) => inService(member) && healthOf(member).restsUntil <= now
  const chosen = choose(balancer, session, rested)
  if (chosen || balancer.parameters.forcerecovery === false) return chosen
  return choose(balancer, session, inService)
}
