import { COMMENT } from '../../model/directive.ts'
import { newId } from '../../model/id.ts'
import { errorAt, MAX_NESTING, type Block } from '../../syntax/blocks.ts'
import { excerpt } from '../../syntax/config-error.ts'
import { directiveLine, printLines } from '../../syntax/print.ts'
import { inertNode, type Node } from '../node.ts'
import { conditionHolds, isConditional } from './conditionals.ts'
import type { MarkedLine } from './file-lines.ts'
import { includedFiles, missingInclude } from './includes.ts'
import { fillMacro, type Macro } from './macros.ts'
import { readLine, reportMissing } from './read-line.ts'
import type { Place, Reading } from './reading.ts'
import type { SourceFile } from './source.ts'
import { unexpanded } from './unexpanded.ts'

type Blocks = readonly Block<MarkedLine>[]

/** The directives that Apache would act on, after includes, variables, conditions and macros. */
export function expandConfig(reading: Reading): Node[] {
  const nodes: Node[] = []
  const expansion = new Expansion(reading)
  const top: Place = { vhostId: null, section: null, depth: 0, files: [], macros: [] }
  for (const file of reading.files.entries) expansion.file(file, top, nodes)
  expansion.dropUsedMacros()
  return nodes
}

class Expansion {
  /** By lower-case name. */
  private readonly macros = new Map<string, Macro>()
  /** A macro's text is kept as a comment unless it is used, which is known only at the end. */
  private readonly definitions: { macro: Macro; node: Node; siblings: Node[] }[] = []
  private readonly used = new Set<Macro>()

  constructor(private readonly reading: Reading) {}

  file(file: SourceFile, place: Place, out: Node[]): void {
    const files = [...place.files, file.identity]
    this.blocks(this.reading.load(file).blocks, { ...place, files }, out)
  }

  dropUsedMacros(): void {
    const used = this.definitions.filter(({ macro }) => this.used.has(macro))
    const dropped = new Set(used.map(({ node }) => node))
    for (const siblings of new Set(used.map((one) => one.siblings))) {
      for (const node of siblings.splice(0)) if (!dropped.has(node)) siblings.push(node)
    }
  }

  private blocks(blocks: Blocks, outer: Place, out: Node[]): void {
    for (const { head, section } of blocks) {
      const read = readLine(this.reading, head, section !== undefined, outer)
      if (!read) continue
      const { node, missing } = read
      const opensVhost = section !== undefined && node.name === 'VirtualHost'
      if (opensVhost && outer.section !== null) {
        throw errorAt(head, `<VirtualHost> can't stand inside <${excerpt(outer.section)}>.`)
      }
      if (opensVhost) node.vhostId = newId()
      const place = node.vhostId === undefined ? outer : { ...outer, vhostId: node.vhostId }
      if (missing && node.name !== 'Macro') reportMissing(this.reading, missing, node, place)
      if (section) this.section(node, head, section.body, place, out)
      else if (node.name === 'Use') this.use(node, head, place, out)
      else if (/^Include(?:Optional)?$/.test(node.name)) this.include(node, head, place, out)
      else if (node.name === 'UndefMacro') this.macros.delete(macroKey(node))
      else out.push(this.remember(node))
    }
  }

  private section(node: Node, head: MarkedLine, body: Blocks, place: Place, out: Node[]): void {
    const { reading } = this
    if (node.name === 'Macro') return this.defineMacro(node, head, body, out)
    const inner = deeper(place, head)
    const holds = isConditional(node) ? conditionHolds(reading, node, head, body, place) : null
    if (holds === null) {
      node.children = []
      this.blocks(body, { ...inner, section: node.name }, node.children)
      out.push(node)
    } else if (holds) {
      const { comment, at } = node
      if (comment !== undefined) out.push({ name: COMMENT, args: [], comment, at })
      this.blocks(body, inner, out)
    } else {
      const text = `<${directiveLine(node.name, node.args)}>`
      reading.remark('noEffect', node, place, `${text} is false, so it is kept as a comment.`)
      out.push(this.switchedOff(node, head, body))
    }
  }

  private switchedOff(node: Node, head: MarkedLine, body: Blocks): Node {
    const lines = printLines([{ ...node, children: unexpanded(body) }])
    for (const text of lines) this.reading.budget.spendLine({ ...head, text })
    return inertNode(lines, node.at)
  }

  private include(node: Node, line: MarkedLine, place: Place, out: Node[]): void {
    const files = includedFiles(this.reading, node, line, place)
    if (files.length === 0) out.push(missingInclude(this.reading, node, place))
    for (const file of files) this.file(file, deeper(place, line), out)
  }

  private defineMacro(node: Node, head: MarkedLine, body: Blocks, out: Node[]): void {
    const [name, ...parameters] = node.args
    if (!name || parameters.includes('') || new Set(parameters).size < parameters.length) {
      throw errorAt(head, '<Macro> takes a name, and parameters that all differ.')
    }
    const macro = { name, parameters, body: [...body] }
    const text = this.switchedOff(node, head, body)
    this.macros.set(macroKey(node), macro)
    this.definitions.push({ macro, node: text, siblings: out })
    out.push(text)
  }

  private use(node: Node, line: MarkedLine, place: Place, out: Node[]): void {
    const { reading } = this
    const macro = this.macros.get(macroKey(node))
    const name = excerpt(node.args[0] ?? '')
    if (!macro) throw errorAt(line, `No macro "${name}" is defined above. Import its file too.`)
    if (place.macros.includes(macro)) throw errorAt(line, `The macro ${name} uses itself.`)
    this.used.add(macro)
    const body = fillMacro(macro, node.args.slice(1), line, reading.budget)
    this.blocks(body, { ...deeper(place, line), macros: [...place.macros, macro] }, out)
  }

  /** Notes a directive that changes how later lines are read. */
  private remember(node: Node): Node {
    const { reading } = this
    const [first, second] = node.args
    if (first === undefined) return node
    if (node.name === 'Define') reading.definitions.define(first, second)
    else if (node.name === 'UnDefine') reading.definitions.undefine(first)
    else if (node.name === 'ServerRoot') reading.serverRoot = first
    else if (/^(?:Load|Add)Module$/i.test(node.name)) reading.modules.load(first)
    return node
  }
}

function macroKey({ args }: Node): string {
  return args[0]?.toLowerCase() ?? ''
}

function deeper(place: Place, line: MarkedLine): Place {
  if (place.depth < MAX_NESTING) return { ...place, depth: place.depth + 1 }
  throw errorAt(line, `Sections, includes and macros are nested more than ${MAX_NESTING} deep.`)
}
