import { followServerPaths } from '../analysis/server-path/parts.ts'
import type { TokenRef } from '../model/caller.ts'
import type { ConfigChange } from '../model/config.ts'
import type { Directive } from '../model/directive.ts'
import type { Edit } from '../model/edit.ts'
import type { Applied, Outcome } from '../model/review.ts'
import type { SourceMap } from '../model/source.ts'
import { commitRevision, type Commit } from '../store/config.ts'
import { changeOf, deltaOf, isEmpty, type Delta } from '../store/delta.ts'
import { deleteDraft } from '../store/drafts.ts'
import { refuseControlSocket, refuseOutsideFolders } from './confinement/confine.ts'
import type { Changes } from './changes.ts'
import { summaryOf } from './difference.ts'
import { joinEdits, refuseConflicts } from './join-edits.ts'
import { pinsBrokenBy } from './pins.ts'
import { firstFew, Refusal } from '../model/refusal.ts'
import { beginReview, type Reviewing } from './review.ts'
import { alreadyApplied, refuseUnreviewed } from './reviewed.ts'
import { validate } from './validate.ts'

export interface WriteOptions {
  author: string
  token?: TokenRef
  /** Whether the author may name only files in the editors' folders. */
  confined?: boolean
  message?: string
  dryRun?: boolean
  force?: boolean
  updatePins?: boolean
  /** The id of the review that its author saw. */
  reviewed?: string
  /** Runs first, on the config that the write will meet, and may refuse it. */
  precondition?: () => void
  onCommit?: (commit: Commit) => void
}

export interface Proposal {
  change: ConfigChange
  /** For when the author gives none. */
  message?: string
  /** Finds the lines of the text that the change came from. */
  sourceMap?: SourceMap
  /** Lists of directives that are known to compile. */
  valid?: ReadonlySet<Directive[]>
  /** The draft that it uses up. */
  draftId?: string
}

/**
 * The one way to change the config: validate, check pins, open listeners, commit, swap. `propose`
 * runs in turn, and again if another process stores a revision first.
 */
export async function write(
  changes: Changes,
  options: WriteOptions,
  propose: () => Proposal | Promise<Proposal>,
): Promise<Outcome> {
  const result = await changes.inTurn(async () => {
    for (;;) {
      await changes.catchUp()
      const { reviewed, dryRun } = options
      const made = reviewed && !dryRun && (await alreadyApplied(changes.database, reviewed))
      if (made) return applied(made.revision, made.delta)
      options.precondition?.()
      const outcome = await attempt(changes, options, await propose())
      if (outcome) return outcome
    }
  })
  return 'finish' in result ? result.finish() : result
}

export function writeEdits(changes: Changes, options: WriteOptions, edits: Edit[]) {
  return write(changes, options, () => proposeEdits(changes, edits))
}

async function proposeEdits(changes: Changes, edits: Edit[]): Promise<Proposal> {
  const { change, steps, conflicts } = await joinEdits(changes, edits)
  const faulty = steps.find(
    ({ given, refusal, gone }) => refusal && !(gone && 'baseRevision' in given),
  )
  if (faulty?.refusal) throw faulty.refusal
  refuseConflicts(conflicts)
  return { change }
}

async function attempt(
  changes: Changes,
  options: WriteOptions,
  { change, message, sourceMap, valid, draftId }: Proposal,
): Promise<Applied | Reviewing | null> {
  const { stored } = changes
  const delta = deltaOf(stored.table, followServerPaths(stored.table, change))
  if (options.confined) refuseOutsideFolders(changes, delta, sourceMap)
  refuseControlSocket(changes, delta, sourceMap)
  if (options.dryRun) return beginReview(changes, delta, sourceMap, valid)
  await validate(changes.analyzer, delta, sourceMap, valid)

  if (options.reviewed) refuseUnreviewed(options.reviewed, delta)

  if (!isEmpty(delta)) {
    const commit = {
      id: stored.revision + 1,
      author: options.author,
      token: options.token,
      message: options.message || message || summaryOf(delta),
      delta,
      pins: await pinsToUpdate(changes, delta, options),
      draftId,
    }
    if (!(await commitAndSwap(changes, commit))) return null
    options.onCommit?.(commit)
  } else if (draftId) await deleteDraft(changes.database, draftId)
  if (draftId) changes.announcer.announce('drafts')
  return applied(stored.revision, delta)
}

/** Refuses a write that breaks a pin, unless its author has said what becomes of the pin. */
async function pinsToUpdate(changes: Changes, delta: Delta, { force, updatePins }: WriteOptions) {
  if (force && !updatePins) return []
  const broken = await pinsBrokenBy(changes, changeOf(delta))
  if (broken.length === 0 || updatePins) {
    return broken.map(({ pin, actual }) => ({ ...pin, answer: actual }))
  }
  const names = broken.map(({ pin, message }) => `This breaks the pin "${pin.name}": ${message}`)
  const detail = `${firstFew(names)} Update the pin, or force the change. Nothing was changed.`
  throw new Refusal('pin-broken', detail, { pins: broken })
}

async function commitAndSwap(changes: Changes, commit: Commit): Promise<boolean> {
  const prepared = await changes.deployment.prepare(commit.delta)
  let committed = false
  try {
    committed = await commitRevision(changes.database, commit)
  } finally {
    if (!committed) await prepared.abort()
  }
  if (!committed) return false
  changes.stored.advance(commit.id, commit.delta)
  await changes.beforeSwap?.()
  await prepared.swap()
  changes.announcer.announce('config')
  if (commit.pins?.length) changes.announcer.announce('pins')
  return true
}

function applied(revision: number, delta: Delta): Applied {
  const created = [...delta.vhosts].filter(([, { before }]) => !before).map(([id]) => id)
  return { dryRun: false, revision, changed: !isEmpty(delta), created }
}
