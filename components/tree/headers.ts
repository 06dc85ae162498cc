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

function valueCount(action: string): number {
  if (action === 'unset' || action === 'echo') return 0
  return action.startsWith('edit') ? 2 : 1
}

export function readHeader(directive: Directive): HeaderRule {
  const table = /^(always|onsuccess)$/.exec(directive.args[0]?.toLowerCase() ?? '')?.[0]
  const [written = 'set', name = '', ...rest] = directive.args.slice(table ? 1 : 0)
  const action = written.toLowerCase()
  const side = table === 'always' ? 'always' : 'response'
  return {
    side: isNamed(directive, 'RequestHeader') ? 'request' : side,
    action,
    name,
    values: rest.slice(0, valueCount(action)),
    conditions: rest.slice(valueCount(action)),
  }
}

export function writeHeader(directive: Directive, change: Partial<HeaderRule>): Directive {
  const { side, action, name, values, conditions } = { ...readHeader(directive), ...change }
  const fitted = Array.from({ length: valueCount(action) }, (_, index) => values[index] ?? '')
  return {
    ...directive,
    name: side === 'request' ? 'RequestHeader' : 'Header',
    args: [...(side === 'always' ? ['always'] : []), action, name, ...fitted, ...conditions],
  }
}
