import type { Exchange } from '../exchange.ts'
import type { Stop } from '../stop.ts'

/** The gravest first. */
export const LEVELS = [
  ...['emerg', 'alert', 'crit', 'error', 'warn', 'notice', 'info', 'debug'],
  ...['trace1', 'trace2', 'trace3', 'trace4', 'trace5', 'trace6', 'trace7', 'trace8'],
]

const target = ({ filename, uri }: Exchange) => filename ?? `uri ${uri}`

/** Apache's own words for the failures that fail2ban and its like look for. */
const WORDS = {
  denied: ['authz_core', (e) => `AH01630: client denied by server configuration: ${target(e)}`],
  'denied-by-order': [
    'access_compat',
    (e) => `AH01797: client denied by server configuration: ${target(e)}`,
  ],
  'wrong-scheme': [
    'auth_basic',
    ({ uri }) => `AH01614: client used wrong authentication scheme: ${uri}`,
  ],
  'unknown-user': ['auth_basic', ({ user, uri }) => `AH01618: user ${user} not found: ${uri}`],
  'wrong-password': [
    'auth_basic',
    ({ user, uri }) =>
      `AH01617: user ${user}: authentication failure for "${uri}": Password Mismatch`,
  ],
  'user-refused': [
    'authz_core',
    ({ user, uri }) => `AH01631: user ${user}: authorization failure for "${uri}": `,
  ],
  missing: [
    'core',
    ({ info, filename, pathInfo }) =>
      `${info ? 'AH00130' : 'AH00128'}: File does not exist: ${filename}${pathInfo}`,
  ],
} satisfies Record<string, [module: string, message: (exchange: Exchange) => string]>

/** Gives a refusal the entry that Apache would log for it. */
export function loggedAs(cause: keyof typeof WORDS, exchange: Exchange, refusal: Stop): Stop {
  const [module, message] = WORDS[cause]
  const level = cause === 'missing' ? 'info' : 'error'
  refusal.entry = { module, level, message: message(exchange) }
  return refusal
}
