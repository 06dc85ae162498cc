import { RE2JS } from 're2js'

/** The release that stands for each dialect. */
export const VERSIONS = { '1.3': '1.3.42', '2.2': '2.2.34', '2.4': '2.4.72' } as const

/** Evaluates the arguments of `<IfVersion>`, or gives null if they are malformed. */
export function versionMatches(args: readonly string[], version: string): boolean | null {
  if (args.length < 1 || args.length > 2) return null
  const [comparison = '', operand = ''] = args.length === 1 ? ['=', ...args] : args
  const negated = comparison.startsWith('!')
  const result = compare(negated ? comparison.slice(1) : comparison, operand, version)
  return result === null ? null : result !== negated
}

function compare(operator: string, operand: string, version: string): boolean | null {
  const slashed = /^==?$/.test(operator) ? /^\/(.*)\/$/.exec(operand)?.[1] : undefined
  if (operator === '~' || slashed !== undefined) return search(slashed ?? operand, version)
  if (!/^\d+(?:\.\d*){0,2}$/.test(operand) || !/^(?:==?|[<>]=?)$/.test(operator)) return null
  const wanted = operand.split('.').map(Number)
  const differences = version.split('.').map((part, index) => Number(part) - (wanted[index] ?? 0))
  const difference = differences.find((one) => one !== 0) ?? 0
  return operator.includes(difference === 0 ? '=' : difference < 0 ? '<' : '>')
}

function search(pattern: string, version: string): boolean | null {
  try {
    return RE2JS.compile(pattern).matcher(version).find()
  } catch {
    return null
  }
}
