import { COMMENT } from '../../model/directive.ts'
import { holdsCode } from '../../syntax/code-section.ts'
import { errorAt } from '../../syntax/blocks.ts'
import { excerpt } from '../../syntax/config-error.ts'
import { trimLine } from '../../syntax/lines.ts'
import { commentText, parseCodeLine, parseLine } from '../../syntax/parse.ts'
import { splitArguments } from '../../syntax/words.ts'
import { ADDRESS_NAME, ADDRESSES, NOTE, TAGS } from '../markers.ts'
import type { Node } from '../node.ts'
import { respell } from '../spelling.ts'
import { replaceVariables } from '../variables.ts'
import type { MarkedLine } from './file-lines.ts'
import { positionOf, type Place, type Reading } from './reading.ts'

/** One line with its variables replaced, and the names of those with no value. */
export function readLine(
  reading: Reading,
  line: MarkedLine,
  isSection: boolean,
  place: Place,
): { node: Node; missing: Set<string> | null } | null {
  reading.budget.spendLine(line)
  if (line.text.startsWith('#') && !isSection)
    return { node: readComment(line, place), missing: null }
  let missing = null as Set<string> | null
  const replaced = replaceVariables(line.text, (name) => {
    const value = reading.definitions.value(name)
    reading.budget.spend(value?.length ?? 0, line)
    // With a colon, it is a look-up in a RewriteMap.
    if (value === undefined && !name.includes(':')) (missing ??= new Set()).add(name)
    return value
  })
  const text = trimLine(replaced)
  if (text === '') return null
  if (!isSection && /^[<#]/.test(text)) {
    throw errorAt(line, `A variable or macro may not start a line with "${excerpt(text)}".`)
  }
  const directive =
    !isSection && place.section !== null && holdsCode(place.section)
      ? parseCodeLine({ ...line, text })
      : respell(parseLine({ ...line, text }))
  const { name, args, comment } = directive
  const node: Node = { name, args, at: positionOf(line) }
  if (comment !== undefined) node.comment = comment
  if (line.off) node.off = true
  return { node, missing }
}

function readComment(line: MarkedLine, place: Place): Node {
  const at = positionOf(line)
  const markers = place.section === 'VirtualHost' ? [TAGS, NOTE, ADDRESS_NAME, ADDRESSES] : []
  const name = markers.find((marker) => line.text.startsWith(`${marker} `))
  if (name) return { name, args: splitArguments(name, line.text.slice(name.length)), at }
  return { name: COMMENT, args: [], comment: commentText(line.text), at }
}

export function reportMissing(
  reading: Reading,
  names: Set<string>,
  node: Node,
  place: Place,
): void {
  for (const name of names) {
    reading.missingVariables.add(name)
    const message = `\${${excerpt(name)}} has no value, so it stays as written. Import again with a value for it.`
    reading.remark('noEffect', node, place, message, {
      code: 'undefined-variable',
      severity: 'warning',
    })
  }
}
