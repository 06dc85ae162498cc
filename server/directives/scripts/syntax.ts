import { isNamed, type Directive } from '../../model/directive.ts'
import { unbounded, VARYING, type Reach } from '../meaning.ts'

/** The upstream of a handler such as `proxy:fcgi://127.0.0.1:9000`. */
export const proxiedUrl = (handler: string) => /^proxy:(.*)$/is.exec(handler)?.[1]

/** The handler that a `SetHandler` or an `AddHandler` names. */
export function readHandler(directive: Directive): string | undefined {
  return isNamed(directive, 'SetHandler', 'AddHandler') ? directive.args[0] : undefined
}

export function handlerPaths(directive: Directive): Reach[] {
  const built = VARYING.test(readHandler(directive) ?? '')
  return built ? [unbounded('builds its handler, which may be a socket')] : []
}

/** A FastCGI URL, or a variable for PHP, can stand in many directives, so this looks at any. */
export function fastCgiPaths(directive: Directive): Reach[] {
  const says = (pattern: RegExp) => directive.args.some((arg) => pattern.test(arg))
  if (isNamed(directive, 'ProxyFCGISetEnvIf') || says(/PHP_(ADMIN_)?VALUE/i)) {
    return [unbounded('can make PHP open any file')]
  }
  const overTcp = says(/(?<!\|)fcgi:/i) && !isNamed(directive, 'Proxy', 'ProxyMatch', 'ProxySet')
  return overTcp ? [unbounded('leads to a FastCGI server, which opens any file it is told to')] : []
}
