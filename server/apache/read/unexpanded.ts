import { COMMENT, type Directive } from '../../model/directive.ts'
import type { Block } from '../../syntax/blocks.ts'
import { ConfigError } from '../../syntax/config-error.ts'
import { commentText, parseLine } from '../../syntax/parse.ts'
import { respell } from '../spelling.ts'

/** Blocks that Apache skips, as they were written. A line that isn't a directive is a comment. */
export function unexpanded(blocks: readonly Block[]): Directive[] {
  return blocks.flatMap(({ head, section }): Directive[] => {
    const children = section && unexpanded(section.body)
    try {
      if (!head.text.startsWith('#')) {
        return [{ ...respell(parseLine(head)), ...(children && { children }) }]
      }
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error
    }
    return [{ name: COMMENT, args: [], comment: commentText(head.text) }, ...(children ?? [])]
  })
}
