import type { StoredConfig } from '../deployment/stored-config.ts'
import { Clashes } from '../merge/clashes.ts'
import { mergeVhost } from '../merge/config.ts'
import { mergeFields } from '../merge/fields.ts'
import { creditInWords } from '../model/caller.ts'
import type { Choices } from '../model/clash.ts'
import type { ConfigChange, MainServer, Vhost } from '../model/config.ts'
import type { Conflict } from '../model/draft.ts'
import { isPatching, subjectOf, type Edit, type Patching } from '../model/edit.ts'
import { vhostLabel } from '../model/label.ts'
import { withLineEdits } from '../model/line-edit.ts'
import { firstFew, Refusal } from '../model/refusal.ts'
import { fieldsUnder } from '../model/same.ts'
import { indexAt } from '../model/vhost-order.ts'
import type { Database } from '../store/database.ts'
import { deltaBetween, findRevision, listRevisions, serverDeltaBetween } from '../store/history.ts'
import { EditedConfig } from './edits.ts'

interface History {
  stored: StoredConfig
  database: Database
}

/** What became of one edit. */
export interface Step {
  given: Edit
  /** As if it had been made on the newest revision. Null if nothing is left for it to do. */
  rebased: Edit | null
  conflict?: Omit<Conflict, 'edit'>
  /** Why it can't be applied as it was given. */
  refusal?: Refusal
  /** Whether that is because it changes or deletes a vhost that is no longer stored. */
  gone?: boolean
}

export interface Joined {
  /** With each edit that is in conflict merged, and each that can't apply left out. */
  change: ConfigChange
  steps: Step[]
  conflicts: Conflict[]
}

/** Lays edits, in order, over the stored config, merging each with what its author didn't see. */
export async function joinEdits(
  history: History,
  edits: readonly Edit[],
  choices?: Choices,
): Promise<Joined> {
  const joiner = new Joiner(history, choices)
  const steps: Step[] = []
  for (const [index, edit] of edits.entries()) steps.push(await joiner.take(edit, `edits.${index}`))
  const conflicts = steps.flatMap(({ conflict }, edit) => (conflict ? { edit, ...conflict } : []))
  return { change: joiner.edited.change(), steps, conflicts }
}

export function refuseConflicts(conflicts: Conflict[]): void {
  if (conflicts.length === 0) return
  const causes = firstFew([...new Set(conflicts.map(({ message }) => message))])
  throw new Refusal('stale', `${causes} Nothing was changed.`, { conflicts })
}

/**
 * Edits that give no `base`, but began from one version of their subject, are one author's run: each
 * sets fields as the one before left them.
 */
interface Subject {
  /** The fields as each run has left them, by the version that it began from. */
  runs: Map<string, MainServer>
  /** Whether anything but one run has edited it, so that a rebased edit must name its base. */
  shared: boolean
}

class Joiner {
  readonly edited: EditedConfig
  private readonly created = new Set<string | undefined>()
  private readonly subjects = new Map<string | null, Subject>()
  private readonly stored: StoredConfig
  private readonly database: Database

  constructor(
    { stored, database }: History,
    private readonly choices?: Choices,
  ) {
    this.stored = stored
    this.database = database
    this.edited = new EditedConfig(stored)
  }

  async take(sent: Edit, at: string): Promise<Step> {
    const step = await this.rebase(sent)
    const { given } = step
    const refusalOf = (edit: Edit) => {
      if (isPatching(edit) && edit.lines && this.edited.fieldsOf(subjectOf(edit))) {
        return new Refusal('stale', 'A line that this edit changes has moved or is gone.')
      }
      try {
        return void this.edited.apply(edit, at)
      } catch (error) {
        if (error instanceof Refusal) return error
        throw error
      }
    }
    const refusal = step.rebased ? refusalOf(step.rebased) : undefined
    if (!refusal) return step
    const { rebased, vhostId, message } = await this.salvage(given, refusal)
    if (rebased && rebased !== given) refusalOf(rebased)
    const gone =
      (given.kind === 'update' || given.kind === 'delete') && !this.stored.table.vhost(given.id)
    return {
      given,
      rebased,
      refusal,
      gone,
      conflict: { vhostId, revision: null, message, clashes: [] },
    }
  }

  private async rebase(sent: Edit): Promise<Step> {
    const given = isPatching(sent) && sent.lines ? await this.withoutLines(sent) : sent
    // One that keeps its line edits has missed its lines, and is refused as it is applied.
    if (isPatching(given) && given.lines) return { given, rebased: given }
    if (given.kind === 'create') this.created.add(given.id)
    if (given.kind !== 'update' && given.kind !== 'main' && given.kind !== 'delete') {
      return { given, rebased: given }
    }
    const vhostId = subjectOf(given)
    const current = this.edited.fieldsOf(vhostId)
    if (!current) return { given, rebased: given }
    const { baseRevision = Infinity } = given
    const changed = this.stored.revisionOf(vhostId)
    const isStale = !this.created.has(vhostId ?? '') && (changed ?? 0) > baseRevision
    const seen = isStale ? await this.versionAt(vhostId, baseRevision) : undefined
    const label = vhostLabel(vhostId === null ? null : (current as Vhost))
    const clashes = new Clashes(this.choices)
    let rebased: Edit | null = { ...given, baseRevision: this.stored.revision }
    if (given.kind !== 'delete') {
      rebased = this.merged(given, current, seen, clashes.inside(label))
    } else if (seen) {
      const theirs = this.stored.table.vhost(given.id)
      if (mergeVhost({ base: seen as Vhost, mine: undefined, theirs }, clashes)) rebased = null
    }
    if (!isStale && clashes.open.length === 0) return { given, rebased }

    const revision = changed ?? this.stored.revision
    const message = isStale
      ? `${await this.authorOf(revision)} changed ${label} in revision ${revision}, after this edit was begun.`
      : `Another edit has changed the same lines of ${label}.`
    return { given, rebased, conflict: { vhostId, revision, message, clashes: clashes.open } }
  }

  /** Makes a patch of line edits, on the version that their author saw if it has those lines. */
  private async withoutLines(edit: Patching): Promise<Patching> {
    const { lines = [], ...rest } = edit
    const id = subjectOf(edit)
    const { baseRevision = Infinity, patch } = edit
    const isStale = (this.stored.revisionOf(id) ?? 0) > baseRevision
    const seen = isStale ? await this.versionAt(id, baseRevision) : undefined
    for (const version of patch.directives ? [patch] : [seen, this.edited.fieldsOf(id)]) {
      const directives = version?.directives && withLineEdits(version.directives, lines)
      if (!directives) continue
      const base =
        version === patch ? {} : { base: { ...edit.base, directives: version.directives } }
      return { ...rest, patch: { ...patch, directives }, ...base }
    }
    return edit
  }

  /** `seen` is the version that the author began from, if the stored one is newer. */
  private merged(
    edit: Patching,
    current: MainServer,
    seen: MainServer | undefined,
    clashes: Clashes,
  ) {
    const id = subjectOf(edit)
    const subject = this.subjects.get(id) ?? { runs: new Map<string, MainServer>(), shared: false }
    this.subjects.set(id, subject)
    let base = { ...current, ...fieldsUnder(edit.patch, { ...current, ...edit.base }) }
    if (!edit.base) {
      const version = seen ? JSON.stringify(seen) : ''
      const first = id === null ? this.stored.table.main : this.stored.table.vhost(id)
      const run = subject.runs.get(version) ?? seen ?? first ?? current
      subject.runs.set(version, { ...run, ...edit.patch })
      if (edit.baseRevision !== undefined && first) base = run
    }
    subject.shared ||= edit.base !== undefined || subject.runs.size > 1
    const merged = mergeFields({ base, mine: { ...base, ...edit.patch }, theirs: current }, clashes)
    return {
      ...edit,
      patch: fieldsUnder(edit.patch, merged),
      ...(subject.shared && { base: fieldsUnder(edit.patch, current) }),
      baseRevision: this.stored.revision,
    }
  }

  private async authorOf(revision: number): Promise<string> {
    const found = await findRevision(this.database, revision)
    return found ? creditInWords(found) : 'Someone'
  }

  private async versionAt(vhostId: string | null, to: number): Promise<MainServer | undefined> {
    const { database, stored } = this
    if (vhostId === null) {
      const { main } = await serverDeltaBetween(database, stored.revision, to)
      return main?.after
    }
    const { vhosts } = await deltaBetween(database, { from: stored.revision, to, vhostId })
    return vhosts.get(vhostId)?.after ?? undefined
  }

  /** Says why an edit doesn't apply, and what is left of its intention. */
  private async salvage(edit: Edit, { message }: Refusal) {
    const vhostId = 'id' in edit ? (edit.id ?? null) : null
    const isGone = (id: string | null | undefined): id is string =>
      typeof id === 'string' && !this.edited.fieldsOf(id)
    if (edit.kind === 'remove-listener') return { vhostId, rebased: null, message }
    if (edit.kind !== 'create' && isGone(vhostId)) {
      const rebased = edit.kind === 'update' ? edit : null
      return { vhostId, rebased, message: (await this.lastOf(vhostId)).message }
    }
    if (!('before' in edit) || !isGone(edit.before)) return { vhostId, rebased: edit, message }
    const { vhost, message: deleted } = await this.lastOf(edit.before)
    const order = this.edited.order().filter(({ id }) => id !== vhostId)
    const before = vhost && order[indexAt(order, vhost.position)]?.id
    const rebased = edit.kind === 'move' ? { ...edit, before: before ?? null } : { ...edit, before }
    return { vhostId, rebased, message: `${deleted} This edit puts a site in front of it.` }
  }

  /** A vhost that is gone, as it last was. */
  private async lastOf(vhostId: string): Promise<{ vhost?: Vhost; message: string }> {
    const stored = this.stored.table.vhost(vhostId)
    if (stored) return { vhost: stored, message: `An earlier edit deletes ${vhostLabel(stored)}.` }
    const [last] = (await listRevisions(this.database, { offset: 0, limit: 1, vhostId })).items
    const range = last && { from: last.id - 1, to: last.id, vhostId }
    const vhost = range && (await deltaBetween(this.database, range)).vhosts.get(vhostId)?.before
    if (!vhost) return { message: `The vhost ${vhostId} was deleted after this edit was made.` }
    return {
      vhost,
      message: `${creditInWords(last)} deleted ${vhostLabel(vhost)} in revision ${last.id}.`,
    }
  }
}
