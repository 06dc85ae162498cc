import type { Config, Listener, MainServer, Vhost, VhostFields } from '../model/config.ts'
import type { SourceMap } from '../model/source.ts'
import { DEFINE_DOLLAR, HT_FILES_BLOCK } from './markers.ts'
import { additionsFor } from './write/additions.ts'
import { placeKey } from './write/block.ts'
import { variableEscaper } from './write/escape-variables.ts'
import { HEADER_LENGTH, writeHeader } from './write/header.ts'
import { exportVhost } from './write/http-side.ts'
import { writeMain } from './write/main.ts'
import { writeVhost } from './write/vhost.ts'

/** The whole config as canonical Apache 2.4 text. */
export function generateConfig(config: Config): string {
  const additions = additionsFor(config)
  const { lines, closing } = writeMain(config.main, config.listeners)
  const vhosts = config.vhosts.map((vhost) =>
    exportVhost(vhost, config.main, additions.vhosts.get(vhost)),
  )
  // The last block tests for a module, so it must follow any LoadModule.
  const body = paragraphs([additions.main, lines, ...vhosts, closing, HT_FILES_BLOCK])
  const escaped = body.map(variableEscaper(config))
  // It takes the place of a blank line, so that no line number depends on it.
  const preamble = escaped.some((line, index) => line !== body[index]) ? DEFINE_DOLLAR : ''
  return toText([...writeHeader(config), preamble, ...escaped])
}

/** One vhost, without the blocks that the whole export adds for Apache. */
export function generateVhost(vhost: VhostFields): string {
  return toText(writeVhost(vhost))
}

/** The listeners and the main server, likewise. */
export function generateMain(main: MainServer, listeners: readonly Listener[]): string {
  const { lines, closing } = writeMain(main, listeners)
  return toText(paragraphs([lines, closing]))
}

/** Finds a place in the text of `generateConfig`. Until it is asked, it does no work. */
export function exportSourceMap(config: Config): SourceMap {
  let layout: Map<string | null, Section> | undefined
  return (source) => {
    if (source.htaccess) return source.htaccess
    const section = (layout ??= layOut(config)).get(source.vhostId)
    if (!section) return null
    const places = (section.places ??= section.findPlaces())
    const index = places.get(placeKey(source)) ?? places.get('addresses')
    return index === undefined ? null : { line: section.firstLine + index, file: null }
  }
}

interface Section {
  firstLine: number
  findPlaces(): Map<string, number>
  places?: Map<string, number>
}

const lineCounts = new WeakMap<Vhost, { main: MainServer; added: number; count: number }>()

function layOut(config: Config): Map<string | null, Section> {
  const additions = additionsFor(config)
  const mainPlaces = new Map<string, number>()
  const mainLength = writeMain(config.main, config.listeners, mainPlaces).lines.length
  let line = HEADER_LENGTH + 2 + span(additions.main.length)
  const sections = new Map<string | null, Section>()
  sections.set(null, { firstLine: line, findPlaces: () => mainPlaces })
  line += span(mainLength)
  for (const vhost of config.vhosts) {
    const added = additions.vhosts.get(vhost) ?? []
    const findPlaces = () => {
      const places = new Map<string, number>()
      exportVhost(vhost, config.main, added, places)
      return places
    }
    sections.set(vhost.id, { firstLine: line, findPlaces })
    let known = lineCounts.get(vhost)
    if (known?.main !== config.main || known.added !== added.length) {
      const count = exportVhost(vhost, config.main, added).length
      lineCounts.set(vhost, (known = { main: config.main, added: added.length, count }))
    }
    line += span(known.count)
  }
  return sections
}

/** The lines that a paragraph takes, with the blank one after it. */
function span(length: number): number {
  return length > 0 ? length + 1 : 0
}

function paragraphs(parts: readonly (readonly string[])[]): string[] {
  return parts.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1)
}

function toText(lines: readonly string[]): string {
  return lines.length > 0 ? `${lines.join('\n')}\n` : ''
}
