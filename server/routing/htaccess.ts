import { toBytes, toText } from '../directives/bytes.ts'
import { serverRoot } from '../directives/config-text.ts'
import type { Definition } from '../directives/definition.ts'
import { InvalidDirective } from '../directives/errors.ts'
import type { Exchange } from '../directives/exchange.ts'
import { moduleTestHolds } from '../directives/modules.ts'
import { optionBits, overrideList, overrides, type Overrides } from '../directives/options.ts'
import { enterSection, type Section } from '../directives/sections/section.ts'
import { stop, type Stop } from '../directives/stop.ts'
import { accessFileNames } from '../directives/url-path.ts'
import { isNamed, type Directive } from '../model/directive.ts'
import type { Source } from '../model/source.ts'
import { ConfigError } from '../syntax/config-error.ts'
import { decodeText } from '../syntax/decode.ts'
import { parseDirectives, type ParsedDirective } from '../syntax/parse.ts'
import { compileDirectives } from './compile-directives.ts'

interface Htaccess {
  parsed: ParsedDirective[] | ConfigError
  /** By all that the result depends on besides the text. */
  compiled: Map<string, Section | Stop>
}

const NO_OVERRIDES: Overrides = {
  groups: [],
  options: 0,
  forgives: { override: false, unknown: false },
}

const MOST_UNCLOSED = 4

/** Whether the last directive, and the last inside it to this depth, is an `<IfModule>` that holds. */
function endsInTrueBlocks(directives: readonly Directive[], depth: number): boolean {
  if (depth === 0) return true
  const { args: [test = ''] = [], children = [] } = directives.at(-1) ?? {}
  return moduleTestHolds(test) && endsInTrueBlocks(children, depth - 1)
}

/** Apache lets the file's end close an `<IfModule>`, unless that is one that it skips. */
function parseLeniently(text: string, added = 0): ParsedDirective[] {
  try {
    return parseDirectives(text + '\n\n</IfModule>'.repeat(added))
  } catch (error) {
    if (added === MOST_UNCLOSED || !/<IfModule> was not closed/i.test(String(error))) throw error
    const parsed = parseLeniently(text, added + 1)
    if (endsInTrueBlocks(parsed, added + 1)) return parsed
    throw error
  }
}

function readHtaccess(bytes: Buffer): Htaccess {
  try {
    return { parsed: parseLeniently(decodeText(bytes)), compiled: new Map() }
  } catch (error) {
    if (error instanceof ConfigError) return { parsed: error, compiled: new Map() }
    throw error
  }
}

function admit(
  directive: Directive,
  definition: Definition | undefined,
  allowed: Overrides,
  listed: string[],
) {
  if (!definition) {
    if (allowed.forgives.unknown) return false
    throw new InvalidDirective("It is misspelt, or belongs to a module that Hostyard doesn't have.")
  }
  if (listed.includes(directive.name.toLowerCase())) return true
  const needed = definition.overrides ?? []
  const inGroup = allowed.groups.some((group) => needed.length === 0 || needed.includes(group))
  const options = isNamed(directive, 'Options') ? directive.args.map(optionBits) : []
  if (inGroup && options.every((bits) => (bits & ~allowed.options) === 0)) return true
  if (allowed.forgives.override) return false
  throw new InvalidDirective(
    `AllowOverride doesn't allow it here. It needs ${needed.join(' or ') || 'any group'}.`,
  )
}

function compileHtaccess(
  { parsed }: Htaccess,
  file: string,
  folder: string,
  { settings, visit }: Exchange,
): Section | Stop {
  const at = (line: number): Source => ({
    vhostId: visit.server.vhost?.id ?? null,
    htaccess: { file: toText(file), line },
  })
  const broken = (line: number, message: string) =>
    stop(500, `${file}, line ${line}: ${toBytes(message)}`, at(line))
  if (parsed instanceof ConfigError) return broken(parsed.line ?? 1, parsed.reason)
  const lineOf = (directive: Directive) => (directive as ParsedDirective).line
  const allowed = settings.get(overrides) ?? NO_OVERRIDES
  const failures: Stop[] = []
  const own = compileDirectives(parsed, {
    context: 'htaccess',
    section: { kind: 'directory', path: folder },
    root: settings.get(serverRoot),
    sourceOf: (directive) => at(lineOf(directive)),
    admit: (directive, definition) =>
      admit(directive, definition, allowed, settings.get(overrideList)),
    report({ kind, message }, directive) {
      if (kind !== 'no-effect' && kind !== 'fails-closed')
        failures.push(broken(lineOf(directive), message))
    },
  })
  return failures[0] ?? { settings: own, text: file, source: at(1) }
}

export function readsHtaccess({ settings }: Exchange): boolean {
  return settings.get(overrides) !== null || settings.get(overrideList).length > 0
}

/** Merges a folder's `.htaccess` file, if it has one. `folder` ends with a slash. */
export function enterHtaccess(exchange: Exchange, folder: string): Stop | undefined {
  const { settings, visit } = exchange
  for (const name of settings.get(accessFileNames)) {
    const file = folder + name
    const loaded = visit.environment.files.load(toText(file), readHtaccess)
    if (loaded === 'missing') continue
    if (loaded === 'forbidden')
      return stop(403, `${file} can't be read, and may hold access rules.`)
    const key = JSON.stringify([
      visit.server.vhost?.id,
      ...[overrides, overrideList, serverRoot].map((key) => settings.get<unknown>(key)),
    ])
    const section =
      loaded.value.compiled.get(key) ?? compileHtaccess(loaded.value, file, folder, exchange)
    loaded.value.compiled.set(key, section)
    if ('kind' in section) return section
    enterSection(exchange, section)
    break
  }
  return undefined
}
