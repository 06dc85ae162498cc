import type { DirectiveNote } from '../directives/info.ts'
import type { MainServer } from '../model/config.ts'
import { COMMENT, type Directive } from '../model/directive.ts'
import type { ImportReport, ReportEntry, ServerReport } from '../model/import-report.ts'
import { vhostLabel } from '../model/label.ts'
import type { TextPosition } from '../model/source.ts'
import { guardsAnything, inspectInSteps } from '../routing/compile-directives.ts'
import type { Steps } from '../routing/steps.ts'
import { nodeAt, type Node } from './node.ts'
import type { Remark } from './remark.ts'
import type { Assembly } from './translate/assemble.ts'
import type { Origins } from './translate/fields.ts'

const FIELD_NAMES = [
  ['listeners', 'Listen'],
  ['serverName', 'ServerName'],
  ['serverAliases', 'ServerAlias'],
  ['serverPath', 'ServerPath'],
  ['documentRoot', 'DocumentRoot'],
] as const

const LISTS: Record<DirectiveNote['kind'], Remark['kind']> = {
  invalid: 'failsClosed',
  'wrong-context': 'noEffect',
  'mixed-options': 'noEffect',
  'include-missing': 'failsClosed',
  misspelt: 'noEffect',
  'no-effect': 'noEffect',
  'fails-closed': 'failsClosed',
}

/** What becomes of each directive. `valid` gains each server's list in which none is invalid. */
export function* reportServers(
  { config, main, drafts }: Assembly,
  remarks: readonly Remark[],
  valid: Set<Directive[]>,
  cgiAllowed: boolean,
): Steps<Pick<ImportReport, 'main' | 'vhosts'>> {
  const byServer = new Map<string | null, Remark[]>()
  for (const remark of remarks) {
    const list = byServer.get(remark.vhostId) ?? []
    byServer.set(remark.vhostId, list)
    list.push(remark)
  }
  function* inspect(
    { directives }: MainServer,
    context: 'server' | 'vhost',
  ): Steps<DirectiveNote[]> {
    if (directives.length === 0) return []
    const notes = yield* inspectInSteps(directives, context, {
      inherited: config.main.directives,
      cgiAllowed,
    })
    if (notes.every(({ kind }) => kind !== 'invalid')) valid.add(directives)
    return notes
  }
  const ofMain = sortDirectives(
    yield* inspect(config.main, 'server'),
    main,
    byServer.get(null) ?? [],
  )
  const vhosts: ImportReport['vhosts'] = []
  for (const { vhost, at, origins } of drafts) {
    vhosts.push({
      vhostId: vhost.id,
      label: vhostLabel(vhost),
      enabled: vhost.enabled,
      line: at?.line ?? 0,
      file: at?.file ?? null,
      ...sortDirectives(yield* inspect(vhost, 'vhost'), origins, byServer.get(vhost.id) ?? []),
    })
  }
  return { main: { label: vhostLabel(null), ...ofMain }, vhosts }
}

function entry(directive: string, at: TextPosition | null, message = ''): ReportEntry {
  return { directive, message, line: at?.line ?? null, file: at?.file ?? null }
}

function sortDirectives(
  notes: readonly DirectiveNote[],
  { fields, nodes }: Origins,
  remarks: readonly Remark[],
): Omit<ServerReport, 'label'> {
  const lists: Omit<ServerReport, 'label'> = {
    works: [],
    translated: [],
    noEffect: [],
    failsClosed: [],
  }
  const troubled = new Set<TextPosition | null>()
  for (const { kind, directive, at, message } of remarks) {
    lists[kind].push(entry(directive, at, message))
    if (kind !== 'translated') troubled.add(at)
  }
  const unhonoured = new Set<TextPosition | null>()
  for (const note of notes) {
    const node = nodeAt(nodes, note.path)
    // The importer has already said why an include is missing.
    if (!node || (note.kind === 'include-missing' && troubled.has(node.at))) continue
    // A guard that Apache would refuse closes its scope.
    const closes = ['wrong-context', 'mixed-options'].includes(note.kind) && guardsAnything(node)
    lists[closes ? 'failsClosed' : LISTS[note.kind]].push(entry(node.name, node.at, note.message))
    unhonoured.add(node.at)
  }
  for (const [field, name] of FIELD_NAMES) {
    for (const at of new Set(fields[field]))
      if (!troubled.has(at)) lists.works.push(entry(name, at))
  }
  const addWorking = ({ name, at, children }: Node) => {
    if (name === COMMENT || unhonoured.has(at)) return
    if (!troubled.has(at)) lists.works.push(entry(name, at))
    children?.forEach(addWorking)
  }
  nodes.forEach(addWorking)
  return lists
}
