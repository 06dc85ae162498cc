import { HEADER_ACTIONS, readHeaderWords } from '../../server/directives/response/syntax.ts'
import { isNamed, type Directive } from '../../server/model/directive.ts'

export interface HeaderRule {
  /** `always` takes in error responses and redirects too. */
  side: 'response' | 'always' | 'request'
  action: string
  name: string
  /** For `edit`, a pattern and its replacement. */
  values: string[]
  /** `env=…`, `expr=…` or `early`. */
  conditions: string[]
}

const counts = new Map(Object.entries(HEADER_ACTIONS))
const valueCount = (action: string) => counts.get(action) ?? 1

/** With `always`, these actions don't see what an upstream has sent. A condition does. */
function impliedCondition({ side, action, name, values: [value = ''] }: HeaderRule): string[] {
  if (side !== 'always' || !/^[\w-]+$/.test(name)) return []
  if (action === 'setifempty') return [`expr=-z resp('${name}')`]
  const plain = action === 'merge' && /^[\w =-]+$/.test(value)
  return plain ? [`expr=resp('${name}') !~ /(^|, *)${value}(,|$)/`] : []
}

export function readHeader(directive: Directive): HeaderRule {
  const { always, action: written, name, rest } = readHeaderWords(directive.args)
  const action = written.toLowerCase() || 'set'
  const side = always ? 'always' : 'response'
  const rule: HeaderRule = {
    side: isNamed(directive, 'RequestHeader') ? 'request' : side,
    action,
    // Apache ends a name at its colon. `echo` takes a pattern.
    name: action === 'echo' ? name : name.replace(/:.*/, ''),
    values: rest.slice(0, valueCount(action)),
    conditions: rest.slice(valueCount(action)),
  }
  const [implied] = impliedCondition(rule)
  return { ...rule, conditions: rule.conditions.filter((one) => one !== implied) }
}

export function writeHeader(directive: Directive, change: Partial<HeaderRule>): Directive {
  const rule = { ...readHeader(directive), ...change }
  const { side, action, name, values } = rule
  const conditions = rule.conditions.length > 0 ? rule.conditions : impliedCondition(rule)
  const fitted = Array.from({ length: valueCount(action) }, (_, index) => values[index] ?? '')
  return {
    ...directive,
    name: side === 'request' ? 'RequestHeader' : 'Header',
    args: [...(side === 'always' ? ['always'] : []), action, name, ...fitted, ...conditions],
  }
}
