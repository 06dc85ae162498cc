import { COMMENT } from '../../model/directive.ts'
import type { TextPosition } from '../../model/source.ts'
import { nestLines, type Block } from '../../syntax/blocks.ts'
import { decodeText, needsCodePage } from '../../syntax/decode.ts'
import type { Node } from '../node.ts'
import type { Remark } from '../remark.ts'
import { Budget } from './budget.ts'
import { Definitions } from './definitions.ts'
import { readEnvvars } from './envvars.ts'
import { fileLines, type MarkedLine } from './file-lines.ts'
import { LoadedModules } from './loaded-modules.ts'
import type { Macro } from './macros.ts'
import type { ConfigFiles, SourceFile } from './source.ts'

export type Dialect = '1.3' | '2.2' | '2.4'

/** Where a line stands, once includes and macros are followed. */
export interface Place {
  vhostId: string | null
  /** The name of the nearest section that is kept. */
  section: string | null
  depth: number
  /** The identities of the files being read, outermost first. */
  files: readonly string[]
  /** The macros being used. */
  macros: readonly Macro[]
}

/** All that Apache remembers while it reads a config from top to bottom. */
export class Reading {
  readonly budget = new Budget()
  readonly definitions: Definitions
  readonly modules = new LoadedModules()
  readonly remarks: Remark[] = []
  readonly missingVariables = new Set<string>()
  readonly fileNames: string[] = []
  serverRoot: string | null = null
  /** Whether another dialect might have read other lines. */
  dependsOnDialect = false
  private readonly loaded = new Map<string, { blocks: Block<MarkedLine>[]; isExport: boolean }>()

  constructor(
    readonly files: ConfigFiles,
    readonly dialect: Dialect,
    variables: Readonly<Record<string, string>>,
  ) {
    const script = files.envvars?.read() ?? ''
    const environment = readEnvvars(typeof script === 'string' ? script : decodeText(script))
    this.definitions = new Definitions(environment, variables)
  }

  load(file: SourceFile): { blocks: Block<MarkedLine>[]; isExport: boolean } {
    const known = this.loaded.get(file.identity)
    if (known) return known
    const content = file.read()
    const { lines, isExport } = fileLines(content, file.name)
    if (typeof content !== 'string' && needsCodePage(content)) {
      this.remarks.push({
        kind: 'translated',
        directive: COMMENT,
        message: `${file.name ?? 'The text'} isn't UTF-8, and was read as Windows-1252. If that is wrong, convert it to UTF-8 and import it again.`,
        at: null,
        vhostId: null,
      })
    }
    const result = { blocks: nestLines(lines), isExport }
    this.budget.earn(lines.length)
    this.loaded.set(file.identity, result)
    if (file.name !== null) this.fileNames.push(file.name)
    return result
  }

  remark(
    kind: Remark['kind'],
    { name, at }: Pick<Node, 'name' | 'at'>,
    { vhostId }: Place,
    message: string,
    finding?: Remark['finding'],
  ): void {
    this.remarks.push({ kind, directive: name, at, vhostId, message, ...(finding && { finding }) })
  }
}

export function positionOf({ line, file }: TextPosition): TextPosition {
  return { line, file }
}
