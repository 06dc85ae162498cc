import { generateConfig, generateVhost } from '../apache/generate.ts'
import { changeToReplace } from '../apache/reconcile.ts'
import { Clashes, type Sides } from '../merge/clashes.ts'
import { mergeConfig } from '../merge/config.ts'
import { mergeFields } from '../merge/fields.ts'
import { mergeText } from '../merge/text.ts'
import type { Choices } from '../model/clash.ts'
import { configAfter, type VhostFields } from '../model/config.ts'
import { vhostLabel } from '../model/label.ts'
import { ConfigError } from '../syntax/config-error.ts'
import { printDirectives } from '../syntax/print.ts'
import type { Changes } from './changes.ts'
import { configAt, getRevision } from './history.ts'
import { readConfig } from './imports.ts'

// The merges of edits that are still in an editor. They store nothing.

interface UnsavedFields extends Sides<VhostFields> {
  /** The typed text, while it doesn't parse and so isn't in `mine`. */
  text?: string
  isMain?: boolean
  choices?: Choices
}

export function mergeUnsavedFields({ text, isMain, choices, ...sides }: UnsavedFields) {
  const clashes = new Clashes(choices).inside(vhostLabel(isMain ? null : sides.theirs))
  if (text === undefined) return { fields: mergeFields(sides, clashes), clashes: clashes.open }
  const print = (fields: VhostFields) =>
    isMain ? printDirectives(fields.directives) : generateVhost({ ...fields, enabled: true })
  const texts = { base: print(sides.base), mine: text, theirs: print(sides.theirs) }
  // Once the text parses, it replaces the fields that it holds.
  const fields = mergeFields(sides, isMain ? clashes : new Clashes())
  return { fields, text: mergeText(texts, clashes), clashes: clashes.open }
}

/** Joins an edited export of a revision with all that has been stored since. */
export async function mergeConfigText(
  changes: Changes,
  { text, revision, choices }: { text: string; revision: number; choices?: Choices },
) {
  await getRevision(changes, revision)
  const typed = await readConfig(changes, { text }).catch((error: unknown) => {
    if (error instanceof ConfigError) return null
    throw error
  })
  const { base, theirs, newest } = await changes.inTurn(async () => ({
    base: await configAt(changes, revision),
    theirs: changes.stored.config(),
    newest: changes.stored.revision,
  }))
  const clashes = new Clashes(choices)
  let merged: string
  if (typed) {
    const mine = configAfter(base, changeToReplace(base, typed.config).change)
    merged = generateConfig(configAfter(theirs, mergeConfig({ base, mine, theirs }, clashes)))
  } else {
    const texts = { base: generateConfig(base), mine: text, theirs: generateConfig(theirs) }
    merged = mergeText(texts, clashes.inside('the text'))
  }
  return { text: merged, revision: newest, clashes: clashes.open }
}
