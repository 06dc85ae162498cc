import { isNamed, type Directive } from '../../server/model/directive.ts'

export const redirectNames = ['Redirect', 'RedirectMatch', 'RedirectPermanent', 'RedirectTemp']

export interface Redirect {
  pattern: boolean
  status: string
  /** Null inside a `<Location>` that gives the path. */
  from: string | null
  to: string
}

const STATUS_WORDS = new Map([
  ['permanent', '301'],
  ['temp', '302'],
  ['seeother', '303'],
  ['gone', '410'],
])

function statusOf(word = ''): string | undefined {
  return /^\d{3}$/.test(word) ? word : STATUS_WORDS.get(word.toLowerCase())
}

export function hasTarget(status: string): boolean {
  return status.startsWith('3')
}

export function readRedirect(directive: Directive): Redirect {
  const given = statusOf(directive.args[0])
  const status = given ?? (isNamed(directive, 'RedirectPermanent') ? '301' : '302')
  const rest = directive.args.slice(given ? 1 : 0)
  const to = hasTarget(status) ? (rest.pop() ?? '') : ''
  return { pattern: isNamed(directive, 'RedirectMatch'), status, from: rest[0] ?? null, to }
}

export function writeRedirect(directive: Directive, change: Partial<Redirect>): Directive {
  const { pattern, status, from, to } = { ...readRedirect(directive), ...change }
  const [written = ''] = directive.args
  const args = [statusOf(written) === status ? written : status]
  if (from !== null) args.push(from)
  if (hasTarget(status)) args.push(to)
  return { ...directive, name: pattern ? 'RedirectMatch' : 'Redirect', args }
}
