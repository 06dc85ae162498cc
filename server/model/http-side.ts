import { parsePort, parseVhostAddress } from './address.ts'
import type { MainServer, VhostFields } from './config.ts'
import { COMMENT, isNamed, type Directive } from './directive.ts'
import { prefixPatternOf } from './path-prefix.ts'

/** How a vhost with `HTTPSPort` divides its addresses. */
export interface Split {
  port: number
  secure: string[]
  plain: string[]
  /** The port that plain HTTP is redirected to, or null if it is served. */
  redirectTo: number | null
}

export function lastArgument(directives: readonly Directive[], name: string): string | undefined {
  return directives.findLast((one) => isNamed(one, name))?.args[0]
}

export function splitOf({
  addresses,
  directives,
}: Pick<VhostFields, 'addresses' | 'directives'>): Split | null {
  const port = parsePort(lastArgument(directives, 'HTTPSPort') ?? '')
  if (port === null) return null
  const redirect = lastArgument(directives, 'HTTPSRedirect') ?? ''
  const secure = addresses.filter((address) => parseVhostAddress(address)?.port === port)
  return {
    port,
    secure,
    plain: addresses.filter((address) => !secure.includes(address)),
    redirectTo: /^on$/i.test(redirect) ? port : parsePort(redirect),
  }
}

/** Whether a directive matters only to a handshake. */
function isAboutHandshake({ name }: Directive): boolean {
  return /^(?:SSL(?!Proxy|Require|Options|UserName)|HTTPS(?:Port|Redirect)$|Protocols|H2)/i.test(
    name,
  )
}

/** What still matters where every request is redirected: who asked, by what name, and the logs. */
const ABOUT_EVERY_REQUEST =
  /^(?:(?:Custom|Error|Transfer)Log|(?:Error)?LogFormat|LogLevel|SetEnvIf\w*|RemoteIP\w+|UseCanonicalName)$/i

const GAP: Directive = { name: COMMENT, args: [] }
const line = (name: string, ...args: string[]): Directive => ({ name, args })

export function demandsCertificate(directive: Directive | undefined): boolean {
  if (!directive || !isNamed(directive, 'SSLVerifyClient')) return false
  return /^(require|on)$/i.test(directive.args[0] ?? '')
}

// Apache ignores SSLVerifyClient on plain HTTP, which would open what it guards.
function guarded(directive: Directive): Directive {
  const { name, args, children } = directive
  if (children) return { name, args, children: children.map(guarded) }
  return demandsCertificate(directive) ? line('SSLRequireSSL') : { name, args }
}

/** `prefix` is a pattern for the `ServerPath`, which is for requests with no `Host` alone. */
function redirection(port: number, prefix: string | undefined): Directive[] {
  const origin = `https://%{SERVER_NAME}${port === 443 ? '' : `:${port}`}`
  // Only the request line has the path as it was sent.
  const redirect = (before: string) => [
    line(
      'RewriteCond',
      '%{THE_REQUEST}',
      String.raw`^\S+\s(?:[^/\s]+://[^/?\s]*)?${before}([^?\s]*)`,
    ),
    line('RewriteRule', '^', `${origin}/%1`, '[R=301,NE,L]'),
  ]
  return [
    line('AllowEncodedSlashes', 'NoDecode'),
    line('RewriteEngine', 'On'),
    ...(prefix
      ? [
          line('RewriteCond', '%{HTTP_HOST}', '^$'),
          ...redirect(String.raw`${prefix}(?:/|(?=[?\s]))`),
        ]
      : []),
    ...redirect('/?'),
  ]
}

/**
 * The directives that serve a vhost's plain addresses. Each that is kept keeps its index, and those
 * that are added follow them.
 */
export function httpSide(
  own: readonly Directive[],
  main: MainServer,
  redirectTo: number | null,
): Directive[] {
  const isKept = (one: Directive) =>
    redirectTo === null ? !isAboutHandshake(one) : ABOUT_EVERY_REQUEST.test(one.name)
  const kept = [...own.map((one) => (isKept(one) ? guarded(one) : GAP)), line('SSLEngine', 'Off')]
  if (redirectTo !== null) return [...kept, ...redirection(redirectTo, prefixPatternOf(own))]
  const verify = [...main.directives, ...own].findLast((one) => isNamed(one, 'SSLVerifyClient'))
  const everywhere = { ...line('Location', '/'), children: [line('SSLRequireSSL')] }
  return demandsCertificate(verify) ? [...kept, everywhere] : kept
}
