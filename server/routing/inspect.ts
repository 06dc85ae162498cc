import type { DirectiveNote } from '../directives/info.ts'
import { besidePhpFpm, setsUpModPhp, usesFastCgi } from '../directives/scripts/php.ts'
import type { Directive } from '../model/directive.ts'
import { compileDirectives } from './compile-directives.ts'

interface Circumstances {
  /** For a vhost, the main server's directives. */
  inherited?: readonly Directive[]
  cgiAllowed?: boolean
}

/** Compiles directives only to learn which are wrong, have no effect or fail closed. */
export function inspectDirectives(
  directives: readonly Directive[],
  context: 'server' | 'vhost',
  { inherited = [], cgiAllowed = false }: Circumstances = {},
): DirectiveNote[] {
  let phpFpm: boolean | undefined
  const notes: DirectiveNote[] = []
  compileDirectives(directives, {
    context,
    cgiAllowed,
    sourceOf: (_, path) => ({ vhostId: null, path }),
    report(note, directive) {
      const idle =
        note.kind === 'fails-closed' &&
        setsUpModPhp(directive) &&
        (phpFpm ??= usesFastCgi(directives) || usesFastCgi(inherited))
      notes.push(...(idle ? besidePhpFpm(note, directive) : [note]))
    },
  })
  return notes
}
