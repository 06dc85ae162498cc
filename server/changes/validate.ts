import type { MainServer } from '../model/config.ts'
import type { Directive } from '../model/directive.ts'
import type { InputFault } from '../model/problem.ts'
import type { SourceMap } from '../model/source.ts'
import { inspectDirectives } from '../routing/compile-directives.ts'
import type { Delta, Versions } from '../store/delta.ts'
import { MAX_NESTING } from '../syntax/blocks.ts'
import { invalid } from '../model/refusal.ts'

/** Refuses a change that brings directives with which Apache wouldn't start. */
export function refuseInvalid(
  { main, vhosts }: Delta,
  sourceMap?: SourceMap,
  valid?: ReadonlySet<Directive[]>,
): void {
  const parts: [string | null, Versions<MainServer | null> | undefined][] = [
    [null, main],
    ...vhosts,
  ]
  const faults = parts.flatMap(([vhostId, versions]): InputFault[] => {
    const directives = versions?.after?.directives
    if (!directives || directives === versions.before?.directives) return []
    // In the export, <VirtualHost> is one more level.
    if (nesting(directives) + (vhostId === null ? 0 : 1) > MAX_NESTING) {
      return [{ field: 'directives', message: `Sections must not nest past ${MAX_NESTING}.` }]
    }
    return valid?.has(directives) ? [] : faultsIn(directives, vhostId, sourceMap)
  })
  if (faults.length > 0) throw invalid(faults)
}

function faultsIn(
  directives: Directive[],
  vhostId: string | null,
  sourceMap?: SourceMap,
): InputFault[] {
  return inspectDirectives(directives, vhostId === null ? 'server' : 'vhost')
    .filter(({ kind }) => kind === 'invalid')
    .map(({ path, message }) => {
      const source = { vhostId, path }
      const place = sourceMap?.(source)
      const field = `directives.${path.join('.children.')}`
      return { field, source, line: place?.line, file: place?.file ?? undefined, message }
    })
}

function nesting(directives: Directive[]): number {
  return directives.reduce(
    (deepest, { children }) => (children ? Math.max(deepest, 1 + nesting(children)) : deepest),
    0,
  )
}
