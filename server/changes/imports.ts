import { timeSlicer } from '../analysis/budget.ts'
import { importConfig } from '../apache/import.ts'
import { changeToAdd, changeToReplace } from '../apache/reconcile.ts'
import { findDirective } from '../directives/catalog.ts'
import { closure } from '../directives/closed.ts'
import type { ConfigSource } from '../model/config-source.ts'
import { Refusal } from '../model/refusal.ts'
import type { SourceMap } from '../model/source.ts'
import { compileDirectives } from '../routing/compile-directives.ts'
import type { Changes } from './changes.ts'
import { withImporters } from './findings.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import { write, type WriteOptions } from './write.ts'

type Imported = Awaited<ReturnType<typeof importConfig>>

/** As `ConfigSource`, but its text may be bytes in any encoding. */
export type Readable = Omit<ConfigSource, 'text'> & { text?: string | Uint8Array }

export function readConfig(
  { stored, surroundings }: Changes,
  { text = '', files, entry, path, ...given }: Readable,
) {
  const cgiAllowed = surroundings().cgiLimits() !== null
  const options = {
    ...given,
    listeners: stored.table.listeners,
    cgiAllowed,
    pauseIfDue: timeSlicer(),
  }
  if (path !== undefined) return importConfig({ diskPath: path }, options)
  if (!files) return importConfig({ text }, options)
  const decoded = files.map((file) => ({
    path: file.path,
    bytes: Buffer.from(file.base64, 'base64'),
  }))
  return importConfig({ files: decoded, entry }, options)
}

/** The change that an import makes, and the importer's results in terms of the stored ids. */
export function reconciled(stored: StoredConfig, imported: Imported, replace: boolean) {
  const current = stored.config()
  const { change, ids } = (replace ? changeToReplace : changeToAdd)(current, imported.config)
  const importedIds = new Map([...ids].map(([importedId, storedId]) => [storedId, importedId]))
  const sourceMap: SourceMap = (source) => {
    if (source.vhostId !== null) {
      const vhostId = importedIds.get(source.vhostId)
      return vhostId === undefined ? null : imported.sourceMap({ ...source, vhostId })
    }
    // Added to what is stored, the main server's indexes are no longer those of the text.
    const kept = source.field === 'listeners' ? current.listeners : current.main.directives
    return replace || kept.length === 0 ? imported.sourceMap(source) : null
  }
  const { report, findings, valid } = imported
  return { change, sourceMap, valid, ...withStoredIds({ report, findings }, ids) }
}

export async function writeImport(
  changes: Changes,
  options: WriteOptions,
  source: Readable,
  replace: boolean,
) {
  // Reading may wait for DNS, and so must not hold up other writes.
  const imported = await readConfig(changes, source)
  if (imported.looksLikeHtaccess && !options.force) {
    const harm = replace ? REMOVES_SITES : harmOfAdding(imported)
    if (harm) throw htaccessRefusal(harm, replace)
  }
  let { report, findings } = imported
  const outcome = await write(changes, options, () => {
    const result = reconciled(changes.stored, imported, replace)
    ;({ report, findings } = result)
    const name = source.path ?? source.entry ?? source.files?.[0]?.path ?? 'Apache text'
    return { ...result, message: replace ? `Replace the config from ${name}` : `Import ${name}` }
  })
  if (!outcome.dryRun) return { ...outcome, report, findings }
  const added = withImporters(findings, outcome.added)
  return { ...outcome, report, findings: withImporters(findings, outcome.findings), added }
}

const REMOVES_SITES = 'Replacing the config with it would remove every site and listener.'

/** Null for what may as well be a part of the main server's config. */
function harmOfAdding({ config: { main }, valid }: Imported): string | null {
  // The write refuses it, and names the line.
  if (!valid.has(main.directives)) return null
  const sourceOf = (_: unknown, path: number[]) => ({ vhostId: null, path })
  if (compileDirectives(main.directives, { context: 'server', sourceOf }).has(closure)) {
    return 'Adding it to the main server would make every site answer 403.'
  }
  const misplaced = main.directives.find(({ name }) => {
    const contexts = findDirective(name)?.contexts
    return contexts?.includes('htaccess') && !contexts.includes('server')
  })
  return misplaced
    ? `It would be added to the main server, where ${misplaced.name} can't stand.`
    : null
}

function htaccessRefusal(harm: string, replace: boolean): Refusal {
  const cause =
    'This looks like a .htaccess file: it has per-directory rules, and no Listen or <VirtualHost>. ' +
    `${harm} Leave it in its site's folder, and allow it there with AllowOverride.`
  const detail = `${cause} Forcing the import ${replace ? 'replaces the config' : 'adds it'} anyway, even if that breaks pins. Nothing was changed.`
  return new Refusal('invalid', detail, { errors: [{ field: 'force', message: cause }] })
}

const ID_KEYS = new Set(['id', 'vhostId', 'before'])

function withStoredIds<Value>(value: Value, ids: Map<string, string>): Value {
  if ([...ids].every(([imported, stored]) => imported === stored)) return value
  const text = JSON.stringify(value, (key, inner: unknown) =>
    typeof inner === 'string' && ID_KEYS.has(key) ? (ids.get(inner) ?? inner) : inner,
  )
  return JSON.parse(text) as Value
}
