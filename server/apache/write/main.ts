import { formatAddress, socketsFor } from '../../model/address.ts'
import type { Listener, MainServer } from '../../model/config.ts'
import { COMMENT, isNamed, type Directive } from '../../model/directive.ts'
import { commentLines, directiveLine } from '../../syntax/print.ts'
import { OFF } from '../markers.ts'
import { Block, placeKey } from './block.ts'
import { serverNamePrefix } from './vhost.ts'

/**
 * The main server. `closing` holds its last comments, which must follow the vhosts: in front of
 * one, they would be read back as that vhost's.
 */
export function writeMain(
  main: MainServer,
  listeners: readonly Listener[],
  places?: Map<string, number>,
): { lines: string[]; closing: string[] } {
  const { directives, serverName } = main
  const block = new Block(places)
  // Apache resolves a relative DocumentRoot against the ServerRoot above it.
  const early = directives.findLastIndex((one) => isNamed(one, 'ServerRoot')) + 1
  const end = directives.findLastIndex(({ name }) => name !== COMMENT) + 1
  writeParagraphs(block, directives.slice(0, early), 0)
  block.gap()
  writeListeners(block, listeners)
  block.gap()
  block.field(main, 'serverName', 'ServerName', serverName, 0, serverNamePrefix(serverName))
  block.field(main, 'documentRoot', 'DocumentRoot', main.documentRoot, 0)
  block.gap()
  writeParagraphs(block, directives.slice(early, end), early)
  if (block.lines.at(-1) === '') block.lines.pop()
  const closing = directives.slice(end).flatMap(({ comment }) => commentLines(comment))
  return { lines: block.lines, closing }
}

function writeListeners(block: Block, listeners: readonly Listener[]): void {
  const unopened = new Set(socketsFor(listeners).map(formatAddress))
  for (const [index, { address, protocol, comment }] of listeners.entries()) {
    const args = [address.replace(/^\*:/, ''), ...(protocol === undefined ? [] : [protocol])]
    // Apache wouldn't start with a listener that another covers.
    const text = (unopened.delete(address) ? '' : OFF) + directiveLine('Listen', args)
    block.line(text, comment, 0, placeKey({ field: 'listeners', path: [index] }))
  }
}

/** Leaves a blank line above each comment, and around each section. */
function writeParagraphs(block: Block, directives: readonly Directive[], offset: number): void {
  let afterComment = false
  for (const [index, directive] of directives.entries()) {
    const { name, comment, children } = directive
    const isSection = name !== COMMENT && children !== undefined
    if (!afterComment && (comment !== undefined || isSection)) block.gap()
    block.directives([directive], 0, offset + index)
    if (isSection) block.gap()
    afterComment = name === COMMENT && (afterComment || comment !== undefined)
  }
}
