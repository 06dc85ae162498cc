import { directiveAt, isNamed, type Directive } from '../../model/directive.ts'
import type { Step } from '../../model/preview.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import { MISSING_PAGE } from '../probes/paths.ts'
import { activeDirectives } from '../../directives/read.ts'
import { holds, line, quoted } from '../rules/tree.ts'
import { ACCESS_RULES, lastSection, withSection } from './access-rules.ts'
import { alone } from './alone.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'
import { onRoot, ownRoot } from './roots.ts'

export async function rootDenied(subject: Subject): Promise<Found[]> {
  const { survey, vhost, server, label } = subject
  const { main } = survey.table
  const root = ownRoot(subject)
  const denials = denialsIn(main.directives)
  if (root === null || denials.length === 0) return []
  // Require replaces an inherited Require, and leaves an inherited Deny in force.
  const usesDeny = holds(denials, 'Deny', 'Order')
  const own = lastSection(server.directives, ['Directory', root])?.directive.children ?? []
  if (!usesDeny && holds(own, 'Require')) return []

  const { table, request } = alone(main, vhost)
  const probe = { ...request, target: MISSING_PAGE }
  if ((await answerFor(table, probe, survey.around)).status !== 403) return []
  const denial = inheritedDenial(subject, (await preview(table, probe, survey.around)).steps)
  if (!denial) return []

  const grant = [line('Require', 'all', 'granted')]
  if (usesDeny) grant.push(line('Order', 'allow,deny'), line('Allow', 'from', 'all'))
  const granted = withSection(server.directives, ['Directory', root], ACCESS_RULES, grant)
  return [
    {
      code: 'root-denied',
      message: `The main server's ${quoted(denial)} denies everyone, and nothing grants ${root}, so ${label} answers 403.`,
      ...onRoot(subject),
      fix: directivesFix(vhost, `Grant access to ${root}`, granted),
    },
  ]
}

/** The main server's section that refused a request, unless the refusal was meant. */
function inheritedDenial({ survey, server }: Subject, steps: Step[]): Directive | undefined {
  const refusal = steps.find(({ phase, outcome }) => phase === 'access' && outcome === 'refused')
  if (!refusal || refusal.source?.vhostId || refusal.source?.htaccess) return undefined
  const guards = steps.flatMap(({ phase, outcome, source }) => {
    if (phase !== 'section' || outcome !== 'won' || !source?.path) return []
    const inherited = source.vhostId === null
    const section = directiveAt((inherited ? survey.table.main : server).directives, source.path)
    return section && holds(section.children ?? [], ...ACCESS_RULES) ? [{ inherited, section }] : []
  })
  if (guards.some(({ inherited, section }) => !inherited && deniesAll(section))) return undefined
  const last = guards.findLast(({ inherited }) => inherited)?.section
  return last && deniesAll(last) ? last : undefined
}

const known = new WeakMap<Directive[], Directive[]>()

function denialsIn(directives: Directive[]): Directive[] {
  const denials =
    known.get(directives) ??
    activeDirectives(directives)
      .map(({ directive }) => directive)
      .filter(deniesAll)
  known.set(directives, denials)
  return denials
}

function deniesAll(section: Directive): boolean {
  if (!isNamed(section, 'Directory', 'DirectoryMatch')) return false
  const rules = activeDirectives(section.children ?? [])
    .filter(({ directive }) => isNamed(directive, ...ACCESS_RULES))
    .map(({ directive }) => [directive.name, ...directive.args].join(' '))
    .filter((rule) => !/^Order deny,allow$/i.test(rule))
  return (
    rules.length > 0 &&
    rules.every((rule) => /^(Require all denied|Deny from all|Order .*)$/i.test(rule))
  )
}
