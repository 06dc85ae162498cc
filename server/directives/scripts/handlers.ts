import { failClosed } from '../closed.ts'
import type { Scope } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import { hasOption } from '../options.ts'
import { modulesOfUrl, speaksHttp } from '../proxy/upstream-url.ts'
import { stop, type Stop } from '../stop.ts'
import { CGI_IS_OFF, isCgiHandler } from './script.ts'
import { isFastCgiHandler, parseFastCgiUrl } from './fastcgi-url.ts'
import { PHP_FILE, refusePhpSource } from './php.ts'
import { proxiedUrl } from './syntax.ts'

/** Handlers with which Apache sends the file itself, or a page of its own and no file at all. */
const HARMLESS_HANDLER =
  /^(none|default-handler|type-map|send-as-is|imap-file|server-(status|info)|balancer-manager|ldap-status|httpd\/unix-directory|(text|image|audio|video|font)\/(?!x-server-parsed).*)$/i
const SCRIPT_TYPE = /^(application\/x-httpd-|text\/x-server-parsed-html)/i

/** Why Hostyard can't do what a handler stands for, or null if it can. */
function troubleWith(name: string, { cgiAllowed }: Scope): string | null {
  if (isCgiHandler(name.toLowerCase())) return cgiAllowed ? null : CGI_IS_OFF
  const url = proxiedUrl(name) ?? ''
  if (speaksHttp(url) || /^balancer:/i.test(url)) return null
  if (!isFastCgiHandler(name)) {
    return "Hostyard doesn't run this kind of script, and never sends its source."
  }
  if (url.includes('%{') || parseFastCgiUrl(url)) return null
  return 'It must be like proxy:unix:/run/php/php-fpm.sock|fcgi://localhost or proxy:fcgi://127.0.0.1:9000.'
}

/** Reports a handler, or a media type that stands for one, that Hostyard doesn't have. */
export function noteHandler(name: string, isType: boolean, scope: Scope): void {
  if (isType ? SCRIPT_TYPE.test(name) : !HARMLESS_HANDLER.test(name)) {
    const trouble = troubleWith(name, scope)
    if (trouble !== null) failClosed(scope, 503, trouble)
  } else if (!isType && !/^(none|default-handler)$|\//i.test(name)) {
    scope.note('no-effect', `${scope.text} has no effect: Hostyard doesn't have that handler.`)
  }
}

/** The Apache modules that a handler needs, or a media type that stands for one. */
export function handlerModules([name = '']: readonly string[]): string[] {
  if (isCgiHandler(name.toLowerCase())) return ['mod_cgid']
  const url = proxiedUrl(name)
  return url === undefined ? [] : modulesOfUrl(url)
}

/** Keeps a script that no handler has taken from being sent as a file. */
export function refuseScript(exchange: Exchange): Stop | undefined {
  const { handler, contentType, filename, filters, info, settings } = exchange
  const scripted =
    handler === null ? SCRIPT_TYPE.test(contentType ?? '') : !HARMLESS_HANDLER.test(handler)
  if (scripted && (info || handler?.startsWith('proxy:') || !PHP_FILE.test(filename ?? ''))) {
    return stop(
      503,
      `${filename} belongs to the handler ${handler ?? contentType}, which Hostyard doesn't have.`,
    )
  }
  if (info?.kind !== 'file') return undefined
  if (filters.includes('INCLUDES') && hasOption(settings, 'Includes')) {
    return stop(503, `${filename} has server-side includes, which Hostyard doesn't run.`)
  }
  return refusePhpSource(exchange)
}
