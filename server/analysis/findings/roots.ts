import { join } from 'node:path'
import type { Files } from '../../directives/files.ts'
import { isNamed, type Directive } from '../../model/directive.ts'
import { answerFor, preview } from '../../routing/preview.ts'
import { MISSING_PAGE } from '../probes/paths.ts'
import { documentRootOf } from '../rules/document-root.ts'
import { activeDirectives } from '../rules/rule.ts'
import { directiveAt, holds, line, quoted } from '../rules/tree.ts'
import { ACCESS_RULES, withSection } from './access-rules.ts'
import { alone } from './alone.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'

/** A root that holds a variable is reported for that, and a root that is inherited where it is set. */
function ownRoot({ server, survey }: Subject): string | null {
  const isOwn = server.documentRoot !== null && !server.documentRoot.includes('${')
  return isOwn ? documentRootOf(server, survey.table.main) : null
}

function onRoot({
  survey,
  vhost,
  vhostId,
}: Subject): Pick<Found, 'severity' | 'source' | 'request'> {
  const request = survey.requestTo(vhost)
  return {
    severity: 'warning',
    source: { vhostId, field: 'documentRoot' },
    ...(request && { request }),
  }
}

export function rootMissing(subject: Subject): Found[] {
  const root = ownRoot(subject)
  const trouble = root && troubleWith(root, subject.survey.around.files)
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
  const closed = info === 'forbidden' || files.stat(join(root, MISSING_PAGE)) === 'forbidden'
  return closed
    ? "can't be read: Hostyard's user lacks the permission, or it lies in the data directory"
    : null
}

export async function rootDenied(subject: Subject): Promise<Found[]> {
  const { survey, vhost, server, label } = subject
  const { main } = survey.table
  const { files } = survey.around
  const root = ownRoot(subject)
  if (
    root === null ||
    !activeDirectives(main.directives).some(({ directive }) => deniesAll(directive))
  )
    return []
  const { table, request } = alone(main, vhost)
  const probe = { ...request, target: MISSING_PAGE }
  if ((await answerFor(table, probe, files)).status !== 403) return []

  // The last section with access rules that the request entered is the one that refused it.
  const { steps } = await preview(table, probe, files)
  const deciding = steps
    .flatMap(({ phase, outcome, source }) =>
      phase === 'section' && outcome === 'won' && source?.path ? [source] : [],
    )
    .map(({ vhostId, path = [] }) => ({
      vhostId,
      section: directiveAt((vhostId ? server : main).directives, path),
    }))
    .filter(({ section }) => holds(section?.children ?? [], ...ACCESS_RULES))
  const refused = steps.find(({ phase, outcome }) => phase === 'access' && outcome === 'refused')
  const inherited = deciding.findLast(({ vhostId }) => vhostId === null)?.section
  const ownDenial =
    vhost &&
    (refused?.source?.vhostId ||
      deciding.some(({ vhostId, section }) => vhostId && section && deniesAll(section)))
  if (!refused || refused.source?.htaccess || ownDenial || !inherited || !deniesAll(inherited))
    return []

  const grant = [line('Require', 'all', 'granted')]
  if (holds(inherited.children ?? [], 'Deny', 'Order'))
    grant.push(line('Order', 'allow,deny'), line('Allow', 'from', 'all'))
  return [
    {
      code: 'root-denied',
      message: `The main server's ${quoted(inherited)} denies everyone, and nothing grants ${root}, so ${label} answers 403.`,
      ...onRoot(subject),
      fix: directivesFix(
        vhost,
        `Grant access to ${root}`,
        withSection(server.directives, ['Directory', root], ACCESS_RULES, grant),
      ),
    },
  ]
}

function deniesAll(section: Directive): boolean {
  if (!isNamed(section, 'Directory', 'DirectoryMatch')) return false
  const rules = activeDirectives(section.children ?? [])
    .filter(({ directive }) => isNamed(directive, ...ACCESS_RULES))
    .map(({ directive }) => [directive.name, ...directive.args].join(' '))
  return (
    rules.length > 0 &&
    rules.every((rule) => /^(Require all denied|Deny from all|Order .*)$/i.test(rule)) &&
    !rules.every((rule) => /^Order deny/i.test(rule))
  )
}

export async function htaccessIgnored(subject: Subject): Promise<Found[]> {
  const { survey, vhost, server, label } = subject
  const { main } = survey.table
  const { files } = survey.around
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
    load: (path, parse) => (touched.add(path), files.load(path, parse)),
  }
  const { table, request } = alone(main, vhost)
  await answerFor(table, { ...request, target: MISSING_PAGE }, watched)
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
