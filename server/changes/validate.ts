import { sizeOf } from '../analysis/budget.ts'
import type { MainServer } from '../model/config.ts'
import type { Directive } from '../model/directive.ts'
import type { InputFault } from '../model/problem.ts'
import type { SourceMap } from '../model/source.ts'
import { inspectDirectives } from '../routing/compile-directives.ts'
import type { Delta, Versions } from '../store/delta.ts'
import { MAX_NESTING } from '../syntax/blocks.ts'
import { invalid } from '../model/refusal.ts'
import { LIGHT_DIRECTIVES, type Analyzer } from './analyzer/analyzer.ts'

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

/** As `refuseInvalid`, but long lists are compiled by the analyzer, so that the API goes on answering. */
export async function validate(
  analyzer: Analyzer,
  delta: Delta,
  sourceMap?: SourceMap,
  known: ReadonlySet<Directive[]> = new Set(),
): Promise<void> {
  const valid = new Set(known)
  for (const [vhostId, versions] of analyzer.isThreaded
    ? [[null, delta.main] as const, ...delta.vhosts]
    : []) {
    const directives = versions?.after?.directives
    if (!directives || directives === versions.before?.directives || valid.has(directives)) continue
    if (nesting(directives) > MAX_NESTING || sizeOf(directives) <= LIGHT_DIRECTIVES) continue
    if (await analyzer.compiles(directives, vhostId === null ? 'server' : 'vhost'))
      valid.add(directives)
  }
  refuseInvalid(delta, sourceMap, valid)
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
