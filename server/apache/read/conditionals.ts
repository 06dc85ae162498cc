import { findDirective } from '../../directives/catalog.ts'
import { versionMatches, VERSIONS } from '../../directives/version.ts'
import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import { inspectDirectives } from '../../routing/compile-directives.ts'
import { errorAt, type Block } from '../../syntax/blocks.ts'
import { excerpt } from '../../syntax/config-error.ts'
import type { Line } from '../../syntax/lines.ts'
import type { Node } from '../node.ts'
import type { Place, Reading } from './reading.ts'
import { unexpanded } from './unexpanded.ts'

/** What only the importer acts on, so that it can't wait inside an `<IfFile>` for the engine. */
const READ_ON_IMPORT =
  /^(?:VirtualHost|Listen|Server(?:Name|Alias|Path|Root)|DocumentRoot|Include(?:Optional)?|(?:Un)?Define|LoadModule|Macro|Use)$/i

export function isConditional({ name }: Directive): boolean {
  return /^If(?:Module|Define|Version|File|Directive|Section)$/.test(name)
}

/** Whether a conditional section applies, or null if the engine is to decide that. */
export function conditionHolds(
  reading: Reading,
  node: Node,
  head: Line,
  body: readonly Block[],
  place: Place,
): boolean | null {
  if (node.name === 'IfVersion') {
    reading.dependsOnDialect = true
    const holds = versionMatches(node.args, VERSIONS[reading.dialect])
    if (holds !== null) return holds
    throw errorAt(head, '<IfVersion> takes a comparison and a version, such as ">= 2.4".')
  }
  const [first = '', second = ''] = node.args
  const negated = first.startsWith('!')
  const subject = negated ? first.slice(1) || second : first
  if (!subject) throw errorAt(head, `<${node.name}> must name what it tests for.`)
  if (node.name === 'IfDefine') return reading.definitions.isDefined(subject) !== negated
  if (node.name === 'IfFile') {
    if (!contains(body, ({ name }) => READ_ON_IMPORT.test(name))) return null
    const exists = reading.files.disk?.exists(subject, reading.serverRoot)
    const assumed = `${excerpt(subject)} can't be looked for here, and is taken to exist.`
    if (exists === undefined) reading.remark('translated', node, place, assumed)
    return (exists ?? true) !== negated
  }
  const module = node.name === 'IfModule' ? subject : findDirective(subject)?.module.concat('.c')
  const present = module !== undefined && reading.modules.has(module)
  if (negated) {
    // The idiom that loads a module unless it is loaded already.
    const loads = module !== undefined && contains(body, (one) => isNamed(one, 'LoadModule'))
    return loads ? !reading.modules.certainlyHas(module) : !present
  }
  if (present || reading.modules.listed || !contains(body, needsItsModule)) return present
  const message = `The config doesn't say whether the old server had ${excerpt(subject)}. This block guards access or runs scripts, so it is taken to apply.`
  reading.remark('translated', node, place, message)
  return true
}

function contains(body: readonly Block[], test: (directive: Directive) => boolean): boolean {
  for (const { directive } of walkDirectives(unexpanded(body))) if (test(directive)) return true
  return false
}

/** Whether skipping it could expose a protected file or a script's source. */
function needsItsModule({ name, args, children }: Directive): boolean {
  const alone = { name, args, ...(children && { children: [] }) }
  const anywhere = [alone, { name: 'Directory', args: ['/'], children: [alone] }]
  return inspectDirectives(anywhere, 'vhost').some(({ kind }) => kind === 'fails-closed')
}
