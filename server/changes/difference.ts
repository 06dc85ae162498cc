import { structuredPatch } from 'diff'
import { generateMain, generateVhost } from '../apache/generate.ts'
import type { Config, Vhost } from '../model/config.ts'
import { vhostLabel } from '../model/label.ts'
import type { Difference, PartChange } from '../model/revision.ts'
import { isSame } from '../model/same.ts'
import type { Delta, Versions } from '../store/delta.ts'

type Server = Pick<Config, 'main' | 'listeners'>

/** Prints only what a delta touches. `server` stands in for the part of the main text that it doesn't. */
export function differenceOf(delta: Delta, server: Server): Difference {
  const changes: PartChange[] = []
  const files: string[] = []
  if (delta.main || delta.listeners) {
    const text = (side: 'before' | 'after') =>
      generateMain(delta.main?.[side] ?? server.main, delta.listeners?.[side] ?? server.listeners)
    changes.push({ vhostId: null, label: vhostLabel(null), kind: 'changed' })
    files.push(unified('main server', 'main server', text('before'), text('after')))
  }
  for (const [id, versions] of delta.vhosts) {
    const change = vhostChange(id, versions)
    changes.push(change)
    files.push(vhostDiff(versions, change))
  }
  return { diff: files.join(''), changes }
}

/** A revision's message, for when its author gave none. */
export function summaryOf({ listeners, main, vhosts }: Delta): string {
  const addresses = (side: 'before' | 'after') => listeners?.[side].map((one) => one.address) ?? []
  const [before, after] = [addresses('before'), addresses('after')]
  const phrases = [
    ...[...vhosts].map(([id, versions]) => vhostPhrase(id, versions)),
    ...(main ? ['change the main server'] : []),
    ...after.filter((one) => !before.includes(one)).map((one) => `listen on ${one}`),
    ...before.filter((one) => !after.includes(one)).map((one) => `stop listening on ${one}`),
  ]
  const rest = phrases.length > 3 ? ` and ${phrases.length - 3} more` : ''
  const text = phrases.slice(0, 3).join(', ') || 'change the listeners'
  return text.charAt(0).toUpperCase() + text.slice(1) + rest
}

const VERBS = { added: 'add', changed: 'change', moved: 'move', removed: 'delete' }

function vhostPhrase(id: string, versions: Versions<Vhost | null>): string {
  const { before, after } = versions
  const { kind, label } = vhostChange(id, versions)
  if (!before || !after || before.enabled === after.enabled) return `${VERBS[kind]} ${label}`
  return `${after.enabled ? 'enable' : 'disable'} ${label}`
}

function vhostChange(vhostId: string, { before, after }: Versions<Vhost | null>): PartChange {
  const label = vhostLabel(after ?? before)
  if (!before || !after) return { vhostId, label, kind: after ? 'added' : 'removed' }
  const moved = isSame({ ...before, position: 0 }, { ...after, position: 0 })
  return { vhostId, label, kind: moved ? 'moved' : 'changed' }
}

function vhostDiff({ before, after }: Versions<Vhost | null>, { kind, label }: PartChange): string {
  const oldText = before ? generateVhost(before) : ''
  const newText = after ? generateVhost(after) : ''
  const shift = before && after ? after.position - before.position : 0
  const newName = shift === 0 ? label : `${label} (moved ${shift < 0 ? 'up' : 'down'})`
  const oldName = before && vhostLabel(before)
  return unified(oldName, after && newName, oldText, newText, kind === 'moved')
}

/** With `whole`, every line leaves and comes back, as a moved block does in the export. */
function unified(
  oldName: string | null,
  newName: string | null,
  oldText: string,
  newText: string,
  whole = false,
): string {
  const options = { context: 3, maxEditLength: 2000 }
  const patch =
    whole || !oldText || !newText
      ? undefined
      : structuredPatch('', '', oldText, newText, undefined, undefined, options)
  const lines = (patch?.hunks ?? [wholeHunk(oldText, newText)]).flatMap((hunk) => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ])
  const header = [`--- ${oldName ?? '/dev/null'}`, `+++ ${newName ?? '/dev/null'}`]
  return `${[...header, ...lines].join('\n')}\n`
}

function wholeHunk(oldText: string, newText: string) {
  const marked = (mark: string, text: string) =>
    text === ''
      ? []
      : text
          .replace(/\n$/, '')
          .split('\n')
          .map((line) => mark + line)
  const [removed, added] = [marked('-', oldText), marked('+', newText)]
  return {
    oldStart: Math.min(removed.length, 1),
    oldLines: removed.length,
    newStart: Math.min(added.length, 1),
    newLines: added.length,
    lines: [...removed, ...added],
  }
}
