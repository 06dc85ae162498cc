import { join } from 'node:path'
import type { Files } from '../../directives/files.ts'
import { answerFor } from '../../routing/preview.ts'
import { MISSING_PAGE } from '../probes/paths.ts'
import { documentRootOf } from '../rules/document-root.ts'
import { holds, line } from '../rules/tree.ts'
import { withSection } from './access-rules.ts'
import { alone } from './alone.ts'
import { directivesFix, type Found, type Subject } from './finding.ts'

/** A root that holds a variable is reported for that, and a root that is inherited where it is set. */
export function ownRoot({ server, survey }: Subject): string | null {
  const isOwn = server.documentRoot !== null && !server.documentRoot.includes('${')
  return isOwn ? documentRootOf(server, survey.table.main) : null
}

export function onRoot({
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
  // A folder that can't be entered forbids every name in it, even one that doesn't exist.
  const closed =
    info === 'forbidden' ||
    ['/.htaccess', MISSING_PAGE].every((name) => files.stat(root + name) === 'forbidden')
  return closed
    ? "can't be read: Hostyard's user lacks the permission, or it lies in the data directory"
    : null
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
    load: (path, ...how) => (touched.add(path), files.load(path, ...how)),
  }
  const { table, request } = alone(main, vhost)
  await answerFor(table, { ...request, target: MISSING_PAGE }, { ...survey.around, files: watched })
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
