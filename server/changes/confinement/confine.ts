import { resolve } from 'node:path'
import type { Surroundings } from '../../analysis/surroundings.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { withVhostDefaults } from '../../model/defaults.ts'
import type { Directive } from '../../model/directive.ts'
import type { Edit } from '../../model/edit.ts'
import type { InputFault } from '../../model/problem.ts'
import type { SourceMap } from '../../model/source.ts'
import { isWithin, realPathOf } from '../../routing/editor-folders.ts'
import { deltaOf, type Delta } from '../../store/delta.ts'
import type { StoredConfig } from '../../deployment/stored-config.ts'
import { firstFew, invalid, Refusal } from '../../model/refusal.ts'
import { wayOut, whyNotForEditors, whyOutside } from './judge.ts'
import { serverRootOf, usesOf, type Use } from './uses.ts'

/** The config, and the data directory that no site may reach. */
interface Install {
  stored: StoredConfig
  dataDir: string
  surroundings(): Surroundings
}

const foldersOf = (install: Install) => install.surroundings().data.editorFolders

const MOST_FAULTS = 100
const LONGEST_QUOTE = 120

function namesSocket(directives: Directive[]): boolean {
  return directives.some(
    ({ args, children = [] }) => args.some((arg) => /unix:/i.test(arg)) || namesSocket(children),
  )
}

function usesIn(
  side: 'before' | 'after',
  stored: MainServer,
  { main, vhosts }: Delta,
  worthALook: (server: MainServer) => boolean = () => true,
): Use[] {
  const itsMain = main?.[side] ?? stored
  const servers = [...vhosts.values()].flatMap<Vhost | null>((versions) => versions[side] ?? [])
  return [...(main ? [null] : []), ...servers].flatMap((vhost) =>
    worthALook(vhost ?? itsMain) ? usesOf(itsMain, vhost) : [],
  )
}

/** One fault for each directive that the delta brings in and that `judge` has a word against. */
function faultsIn(
  install: Install,
  delta: Delta,
  judge: (use: Use) => string | null,
  { sourceMap, only }: { sourceMap?: SourceMap; only?: (server: MainServer) => boolean },
): InputFault[] {
  const { main } = install.stored.table
  let kept: Set<string> | undefined
  const faults = new Map<Directive, InputFault>()
  for (const use of usesIn('after', main, delta, only)) {
    const { directive, source, key } = use
    const why = faults.has(directive) ? null : judge(use)
    if (why === null) continue
    kept ??= new Set(usesIn('before', main, delta, only).map((old) => old.key))
    if (kept.has(key)) continue
    const place = sourceMap?.(source)
    const field = source.field ?? `directives.${source.path?.join('.children.')}`
    const text = [directive.name, ...directive.args].join(' ').slice(0, LONGEST_QUOTE)
    const message = `"${text}" ${why}.`
    faults.set(directive, {
      field,
      source,
      line: place?.line,
      file: place?.file ?? undefined,
      message,
    })
    if (faults.size === MOST_FAULTS) break
  }
  return [...faults.values()]
}

function forbidden(install: Install, errors: InputFault[]): Refusal {
  const causes = firstFew(errors.map(({ message }) => message))
  return new Refusal('forbidden', `${causes} ${wayOut(foldersOf(install))}`, { errors })
}

/**
 * Refuses a change that reaches further on the disk than an editor may. What an admin has put in
 * the changed servers may stay as it is. Call it before anything looks at the disk for the change.
 */
export function refuseOutsideFolders(install: Install, delta: Delta, sourceMap?: SourceMap): void {
  if (delta.main && serverRootOf(delta.main.before) !== serverRootOf(delta.main.after)) {
    const message = "Changing ServerRoot moves every site's relative paths."
    throw forbidden(install, [{ field: 'directives', message }])
  }
  const folders = foldersOf(install)
  const judge = (use: Use) => whyNotForEditors(use, folders, install.dataDir)
  const faults = faultsIn(install, delta, judge, { sourceMap })
  if (faults.length > 0) throw forbidden(install, faults)
}

/** As `refuseOutsideFolders`, for a draft, whose edits may be in conflict and not apply together. */
export function refuseEditsOutsideFolders(install: Install, edits: Edit[]): void {
  const { table } = install.stored
  for (const edit of edits) {
    // Line edits that found their lines are patches by now. Of the others, the place is unknown.
    if ('lines' in edit && edit.lines) {
      throw invalid([{ field: 'lines', message: 'The lines that it changes are not there.' }])
    }
    const change = { put: [], remove: [] }
    if (edit.kind === 'main') {
      const main = { ...table.main, ...edit.patch }
      refuseOutsideFolders(install, deltaOf(table, { ...change, main }))
    } else if (edit.kind === 'create' || edit.kind === 'update') {
      const blank = { ...withVhostDefaults({ addresses: [] }), id: edit.id ?? '', position: 0 }
      const fields = edit.kind === 'create' ? edit.vhost : edit.patch
      const put = [{ ...(table.vhost(blank.id) ?? blank), ...fields }]
      refuseOutsideFolders(install, deltaOf(table, { ...change, put }))
    }
  }
}

/** Refuses folders and pages that an editor may not create. */
export function refusePathsOutsideFolders(install: Install, folders: string[], pages: string[]) {
  const messages = [...folders, ...pages].flatMap((path) => {
    if (!path.startsWith('/') || path.includes('..'))
      return `${path} must be absolute, with no "..".`
    const why = whyOutside(path, foldersOf(install), install.dataDir)
    return why === null ? [] : `Can't create ${why}.`
  })
  if (messages.length > 0)
    throw forbidden(
      install,
      messages.map((message) => ({ field: 'folders', message })),
    )
}

/** Refuses, whoever asks, a rule that leads to the socket on which commands need no login. */
export function refuseControlSocket(install: Install, delta: Delta, sourceMap?: SourceMap): void {
  const judge = ({ reach }: Use) =>
    reach.kind === 'socket' &&
    isWithin(realPathOf(resolve(reach.path)), realPathOf(install.dataDir))
      ? 'leads to a socket in the data directory, which no site may reach'
      : null
  const only = ({ directives }: MainServer) => namesSocket(directives)
  const faults = faultsIn(install, delta, judge, { sourceMap, only })
  if (faults.length > 0) throw invalid(faults)
}
