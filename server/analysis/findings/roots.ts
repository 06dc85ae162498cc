import { join } from 'node:path'
import type { Files } from '../../directives/files.ts'
import { activeDirectives } from '../../directives/read.ts'
import { directiveAt, isNamed, type Directive } from '../../model/directive.ts'
import type { Step } from '../../model/preview.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import { MISSING_PAGE } from '../probes/paths.ts'
import {
  ACCESS_RULES,
  documentRootOf,
  holds,
  lastSection,
  line,
  quoted,
  withSection,
} from '../tree.ts'
import { directivesFix, isolated, type Found, type Subject } from './finding.ts'

/** A root that holds a variable is reported for that, and a root that is inherited where it is set. */
export function ownRoot({ server, finder }: Subject): string | null {
  const isOwn = server.documentRoot !== null && !server.documentRoot.includes('${')
  return isOwn ? documentRootOf(server, finder.table.main) : null
}

function onRoot({
  finder,
  vhost,
  vhostId,
}: Subject): Pick<Found, 'severity' | 'source' | 'request'> {
  const request = finder.requestTo(vhost)
  return {
    severity: 'warning',
    source: { vhostId, field: 'documentRoot' },
    ...(request && { request }),
  }
}

export function rootMissing(subject: Subject): Found[] {
  const root = ownRoot(subject)
  const trouble = root && troubleWith(root, subject.finder.around.files)
  if (!root || !trouble) return []
  return [
    {
      code: 'root-missing',
      message: `The document root of ${subject.label}, ${root}, ${trouble}.`,
      ...onRoot(subject),
      ...(trouble === "doesn't exist" && {
        fix: { label: `Create ${root}`, edits: [], folders: [root] },
      }),
    },
  ]
}

function troubleWith(root: string, files: Files) {
  const info = files.stat(root)
  if (info === 'missing') return "doesn't exist"
  if (info !== 'forbidden' && info.kind !== 'directory') return 'is not a folder'
  // A folder that can't be entered forbids every name in it, even one that doesn't exist.
  const closed =
    info === 'forbidden' ||
    ['/.htaccess', MISSING_PAGE].every((name) => files.stat(root + name) === 'forbidden')
  return closed
    ? "can't be read: Hostyard's user lacks the permission, or it lies in the data directory"
    : null
}

export async function htaccessIgnored(subject: Subject): Promise<Found[]> {
  const { finder, vhost, server, label } = subject
  const { main } = finder.table
  const { files } = finder.around
  const root = ownRoot(subject)
  const file = join(root ?? '', '.htaccess')
  if (root === null || typeof files.stat(file) === 'string') return []
  if ([server, main].some(({ directives }) => holds(directives, 'AccessFileName'))) return []

  // The engine shows whether it honours the file by whether it reads it on its way into the root.
  const touched = new Set<string>()
  const watched: Files = {
    stat: (path) => (touched.add(path), files.stat(path)),
    readable: (path) => files.readable(path),
    list: (path) => files.list(path),
    load: (path, ...how) => (touched.add(path), files.load(path, ...how)),
  }
  const { table, request } = isolated(main, vhost)
  await answerFor(table, { ...request, target: MISSING_PAGE }, { ...finder.around, files: watched })
  if (touched.has(file) || !touched.has(join(root, MISSING_PAGE))) return []
  return [
    {
      code: 'htaccess-ignored',
      message: `${file} has no effect on ${label}: AllowOverride is None for that folder.`,
      ...onRoot(subject),
      fix: directivesFix(
        vhost,
        `Allow overrides in ${root}`,
        withSection(
          server.directives,
          ['Directory', root],
          ['AllowOverride'],
          [line('AllowOverride', 'All')],
        ),
      ),
    },
  ]
}

export async function rootDenied(subject: Subject): Promise<Found[]> {
  const { finder, vhost, server, label } = subject
  const { main } = finder.table
  const root = ownRoot(subject)
  const denials = denialsIn(main.directives)
  if (root === null || denials.length === 0) return []
  // Require replaces an inherited Require, and leaves an inherited Deny in force.
  const usesDeny = holds(denials, 'Deny', 'Order')
  const own = lastSection(server.directives, ['Directory', root])?.directive.children ?? []
  if (!usesDeny && holds(own, 'Require')) return []

  const { table, request } = isolated(main, vhost)
  const probe = { ...request, target: MISSING_PAGE }
  if ((await answerFor(table, probe, finder.around)).status !== 403) return []
  const denial = inheritedDenial(subject, (await preview(table, probe, finder.around)).steps)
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
function inheritedDenial({ finder, server }: Subject, steps: Step[]): Directive | undefined {
  const refusal = steps.find(({ phase, outcome }) => phase === 'access' && outcome === 'refused')
  if (!refusal || refusal.source?.vhostId || refusal.source?.htaccess) return undefined
  const guards = steps.flatMap(({ phase, outcome, source }) => {
    if (phase !== 'section' || outcome !== 'won' || !source?.path) return []
    const inherited = source.vhostId === null
    const section = directiveAt((inherited ? finder.table.main : server).directives, source.path)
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
