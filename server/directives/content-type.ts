import mimeTypes from 'mime-types'
import { toText } from './bytes.ts'
import { anywhere, MAIN, MANY, value, type Definition } from './definition.ts'
import type { Exchange } from './exchange.ts'
import { compileTemplate, type Template } from './expression/expression.ts'
import type { Family } from './family.ts'
import { setHeader } from './header-list.ts'
import { filterModules, filterNames } from './response/compression.ts'
import { handlerModules, noteHandler } from './scripts/handlers.ts'
import { mapSetting, setting, type Setting } from './settings.ts'

/** By extension, in lower case with no dot. Null is what a `Remove` directive leaves. */
type ByExtension = Setting<Map<string, string | null>>

const types: ByExtension = mapSetting()
const charsets: ByExtension = mapSetting()
const encodings: ByExtension = mapSetting()
const languages: ByExtension = mapSetting()
const handlers: ByExtension = mapSetting()
const outputFilters: ByExtension = mapSetting()
const typesFile = setting<string | null>(null)
const forcedType = setting<string | null>(null)
const forcedHandler = setting<Template | null>(null)
const forcedFilters = setting<string | null>(null)
const defaultCharset = setting<string | null>(null)

function parseTypesFile(bytes: Buffer): Map<string, string> {
  const lines =
    bytes
      .toString('latin1')
      .toLowerCase()
      .match(/^[^#\s].*/gm) ?? []
  return new Map(
    lines.flatMap((line) => {
      const [type = '', ...extensions] = line.trim().split(/\s+/)
      return extensions.map((extension) => [extension, type] as const)
    }),
  )
}

function standardType({ settings, visit }: Exchange, extension: string): string | undefined {
  const file = settings.get(typesFile)
  const loaded = file === null ? null : visit.environment.files.load(file, parseTypesFile)
  if (loaded && typeof loaded === 'object') return loaded.value.get(extension)
  // That table's type for PHP is Apache's name for running it, which no one has asked for.
  return extension === 'php' ? undefined : mimeTypes.types[extension]
}

/** Every extension of a name counts: `a.html.gz` is HTML, encoded with gzip. */
function describeFile(exchange: Exchange, filename: string): void {
  const { settings, headersOut } = exchange
  const name = filename.slice(filename.lastIndexOf('/') + 1)
  const extensions = name.toLowerCase().replace(/^\.+/, '').split('.').slice(1)
  const all = (key: ByExtension) =>
    settings.has(key)
      ? extensions.flatMap((extension) => settings.get(key).get(extension) ?? [])
      : []
  for (const extension of extensions) {
    const own = settings.get(types).get(extension)
    const type = own === undefined ? standardType(exchange, extension) : own
    exchange.contentType = type ?? exchange.contentType
  }
  const charset = all(charsets).at(-1)
  if (charset && exchange.contentType) {
    exchange.contentType = `${exchange.contentType.replace(/;\s*charset=[^;]*/i, '')}; charset=${charset}`
  }
  const [encoding, language] = [all(encodings), all(languages)]
  if (encoding.length > 0) setHeader(headersOut, 'Content-Encoding', encoding.join(', '))
  if (language.length > 0) setHeader(headersOut, 'Content-Language', language.join(','))
  exchange.handler = all(handlers).at(-1) ?? exchange.handler
  exchange.filters = all(outputFilters).flatMap(filterNames)
}

/** Adds `AddDefaultCharset` to a plain text or HTML type that names none. */
export function withDefaultCharset({ settings }: Exchange, type: string): string {
  const charset = settings.get(defaultCharset)
  const wanted = charset !== null && /text\/(plain|html)/i.test(type) && !/charset=/i.test(type)
  return wanted ? `${type}; charset=${charset}` : type
}

const placed = anywhere('FileInfo')
const bare = (extension: string) => extension.replace(/^\./, '').toLowerCase()

function byExtension(suffix: string, key: ByExtension, what: string): Definition[] {
  return [
    {
      name: `Add${suffix}`,
      ...placed,
      syntax: `${what.replace(' ', '-')} extension …`,
      help: `Gives files with these extensions a ${what}.`,
      args: [2, Infinity],
      ...(key === outputFilters && { needs: filterModules }),
      ...((key === handlers || key === types) && { needs: handlerModules }),
      compile([given = '', ...extensions], scope) {
        if (key === handlers || key === types) noteHandler(given, key === types, scope)
        for (const extension of extensions)
          scope.settings.put(key, bare(extension), given.toLowerCase())
      },
    },
    {
      name: `Remove${suffix}`,
      ...placed,
      syntax: 'extension …',
      help: `Takes the ${what} away from files with these extensions.`,
      args: MANY,
      compile(extensions, { settings }) {
        for (const extension of extensions) settings.put(key, bare(extension), null)
      },
    },
  ]
}

const isNone = (word: string) => word.toLowerCase() === 'none'

export const fileTypes: Family = {
  module: 'mod_mime',
  directives: [
    ...byExtension('Type', types, 'media type'),
    ...byExtension('Charset', charsets, 'character set'),
    ...byExtension('Encoding', encodings, 'content encoding'),
    ...byExtension('Language', languages, 'language'),
    ...byExtension('Handler', handlers, 'handler'),
    ...byExtension('OutputFilter', outputFilters, 'filter'),
    {
      name: 'TypesConfig',
      ...MAIN,
      help: 'A file of media types and their extensions, to use in place of the built-in table.',
      ...value(typesFile, 'file-path', (path, scope) => toText(scope.resolvePath(path))),
    },
  ],
  type(exchange) {
    const { filename, info, proxy } = exchange
    if (filename !== null && !proxy && info?.kind !== 'directory') describeFile(exchange, filename)
    return undefined
  },
}

export const forcedTypes: Family = {
  module: 'core',
  directives: [
    {
      name: 'ForceType',
      ...placed,
      help: 'Gives every file here one media type.',
      needs: handlerModules,
      ...value(forcedType, 'media-type|None', (type, scope) => {
        noteHandler(type, true, scope)
        return isNone(type) ? null : type.toLowerCase()
      }),
    },
    {
      name: 'SetHandler',
      ...placed,
      help: 'Hands every request here to a handler, such as PHP-FPM or cgi-script.',
      needs: handlerModules,
      guards: true,
      ...value(forcedHandler, 'handler|None', (handler, scope) => {
        noteHandler(handler, false, scope)
        return isNone(handler) ? null : compileTemplate(handler)
      }),
    },
    {
      name: 'SetOutputFilter',
      ...placed,
      help: 'Passes every response here through filters, such as DEFLATE.',
      needs: filterModules,
      ...value(forcedFilters, 'filter[;filter…]', (list) => list),
    },
    {
      name: 'AddDefaultCharset',
      ...placed,
      help: 'The character set of plain text and HTML that names none.',
      ...value(defaultCharset, 'On|Off|charset', (word) => {
        if (word.toLowerCase() === 'off') return null
        return word.toLowerCase() === 'on' ? 'iso-8859-1' : word
      }),
    },
  ],
  type(exchange) {
    const { settings } = exchange
    exchange.contentType = settings.get(forcedType) ?? exchange.contentType
    exchange.handler = settings.get(forcedHandler)?.(exchange) ?? exchange.handler
    const filters = settings.get(forcedFilters)
    if (filters !== null) exchange.filters = [...filterNames(filters), ...exchange.filters]
    return undefined
  },
}
