import type { DirectiveNote } from '../directives/info.ts'
import type { Directive } from '../model/directive.ts'
import { compileDirectives } from './compile-directives.ts'

/** Compiles directives only to learn which are wrong, have no effect or fail closed. */
export function inspectDirectives(
  directives: readonly Directive[],
  context: 'server' | 'vhost',
): DirectiveNote[] {
  const notes: DirectiveNote[] = []
  compileDirectives(directives, {
    context,
    sourceOf: (_, path) => ({ vhostId: null, path }),
    report: (note) => notes.push(note),
  })
  return notes
}
