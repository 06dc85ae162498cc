import type { Config, Listener } from '../model/config.ts'
import type { Directive } from '../model/directive.ts'
import type { Finding } from '../model/finding.ts'
import type { ImportReport } from '../model/import-report.ts'
import type { SourceMap } from '../model/source.ts'
import { withPauses } from '../routing/steps.ts'
import { ConfigError } from '../syntax/config-error.ts'
import { nodeAt } from './node.ts'
import { checkSize } from './read/budget.ts'
import { diskSource } from './read/disk-source.ts'
import { expandConfig } from './read/expand.ts'
import { looksLikeHtaccess } from './read/per-directory.ts'
import { Reading, type Dialect } from './read/reading.ts'
import { textSource, type ConfigFiles } from './read/source.ts'
import { uploadSource, type UploadedFile } from './read/upload-source.ts'
import { findingsOf } from './remark.ts'
import { reportServers } from './report.ts'
import { assemble, type Assembly } from './translate/assemble.ts'
import { detectDialect } from './translate/dialect.ts'
import { translateDirectives } from './translate/old-directives.ts'
import { systemResolver, type Resolver } from './translate/resolve.ts'
import { withServerRoot } from './translate/server-root.ts'

/** Only `diskPath` reads the disk. */
type ImportInput =
  | { text: string | Uint8Array; name?: string }
  | { files: UploadedFile[]; entry?: string }
  | { diskPath: string }

export interface ImportOptions {
  dialect?: Dialect | 'auto'
  /** Values for `${NAME}`. They also count as defined for `<IfDefine>`. */
  variables?: Record<string, string>
  /** Looks up host names that stand where an address belongs. */
  resolver?: Resolver
  /** The server's own, on which a config with no `Listen` draws first. */
  listeners?: readonly Listener[]
  /** Whether the server runs CGI, which the report tells. */
  cgiAllowed?: boolean
  /** Awaited between the steps of the work, to let other work run. */
  pauseIfDue?: () => Promise<void> | undefined
}

interface Imported {
  /** With fresh ids, and positions from 1. */
  config: Config
  dialect: Dialect
  /** Only what the config itself can't show: translations, includes and variables. */
  findings: Finding[]
  report: ImportReport
  sourceMap: SourceMap
  /** The servers' lists of directives that compiled with no error, and need no second check. */
  valid: ReadonlySet<Directive[]>
  /** Whether the text had no `Listen`, and got the listeners that its vhosts need. */
  inferredListeners: boolean
  looksLikeHtaccess: boolean
}

/** Reads an Apache 1.3, 2.2 or 2.4 config. Throws only `ConfigError`. */
export async function importConfig(
  input: ImportInput,
  {
    dialect: chosen = 'auto',
    variables = {},
    resolver = systemResolver,
    listeners = [],
    cgiAllowed = false,
    pauseIfDue = () => undefined,
  }: ImportOptions = {},
): Promise<Imported> {
  const files = filesOf(input)
  const read = (as: Dialect) => {
    const reading = new Reading(files, as, variables)
    return { reading, nodes: expandConfig(reading) }
  }
  const first = read(chosen === 'auto' ? '2.4' : chosen)
  await pauseIfDue()
  const entries = files.entries.map((file) => first.reading.load(file))
  const isExport = entries.every((entry) => entry.isExport)
  // A failed export leaves an empty file, and replacing a config with it would delete every vhost.
  if (!isExport && entries.every(({ blocks }) => blocks.length === 0)) {
    throw new ConfigError('The config is empty.', null, files.entries[0]?.name)
  }
  const { dialect, reason } =
    chosen !== 'auto'
      ? { dialect: chosen, reason: 'This dialect was asked for.' }
      : isExport
        ? { dialect: '2.4' as const, reason: 'Hostyard wrote it.' }
        : detectDialect(first.nodes)
  const stale = dialect !== first.reading.dialect && first.reading.dependsOnDialect
  const { reading, nodes } = stale ? read(dialect) : first

  const { remarks } = reading
  const rooted = isExport ? nodes : withServerRoot(nodes, reading)
  const assembly = await assemble(translateDirectives(rooted, dialect, remarks), {
    dialect,
    guessed: chosen === 'auto',
    isExport,
    resolver,
    listeners,
    remarks,
  })
  const valid = new Set<Directive[]>()
  const servers = await withPauses(reportServers(assembly, remarks, valid, cgiAllowed), pauseIfDue)
  await pauseIfDue()
  return {
    config: assembly.config,
    dialect,
    findings: findingsOf(remarks),
    report: {
      dialect,
      dialectReason: reason,
      files: reading.fileNames,
      missingVariables: [...reading.missingVariables],
      ...servers,
    },
    valid,
    sourceMap: sourceMapOf(assembly),
    inferredListeners: assembly.inferredListeners,
    looksLikeHtaccess: !isExport && looksLikeHtaccess(nodes),
  }
}

function filesOf(input: ImportInput): ConfigFiles {
  if ('diskPath' in input) return diskSource(input.diskPath)
  if ('text' in input) return textSource(input.text, input.name ?? null)
  const size = input.files.reduce((sum, { bytes }) => sum + bytes.length, 0)
  checkSize(size, null)
  return uploadSource(input.files, input.entry)
}

function sourceMapOf({ main, drafts }: Assembly): SourceMap {
  const byId = new Map(drafts.map((draft) => [draft.vhost.id, draft]))
  return ({ vhostId, field, path = [], htaccess }) => {
    if (htaccess) return htaccess
    const server = vhostId === null ? { origins: main, at: null } : byId.get(vhostId)
    if (!server) return null
    const list = field && server.origins.fields[field]
    const at = field ? (list?.[path[0] ?? 0] ?? list?.[0]) : nodeAt(server.origins.nodes, path)?.at
    return at ?? server.at
  }
}
