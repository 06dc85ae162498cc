import { addAlias } from './alias.ts'
import { failClosed } from './closed.ts'
import { anywhere, MAIN, NOT_HTACCESS, TWO, type Definition, type Scope } from './definition.ts'
import type { Exchange } from './exchange.ts'
import { stop, type Family, type Stop } from './family.ts'
import { hasOption } from './options.ts'
import { setting } from './settings.ts'

/** Set wherever the config shows that Apache ran PHP. */
const php = setting<Stop | null>(null)

/** Handlers with which Apache sends the file itself, or a page of its own and no file at all. */
const HARMLESS_HANDLER =
  /^(none|default-handler|type-map|send-as-is|imap-file|server-(status|info)|balancer-manager|ldap-status|httpd\/unix-directory|(text|image|audio|video|font)\/(?!x-server-parsed).*)$/i
const SCRIPT_TYPE = /^(application\/x-httpd-|text\/x-server-parsed-html)/i
const PHP_FILE = /\.(php\d?|phtml|phar|phps)$/i

/** Reports a handler, or a media type that stands for one, if it runs scripts. */
export function noteHandler(name: string, isType: boolean, scope: Scope): void {
  if (isType ? SCRIPT_TYPE.test(name) : !HARMLESS_HANDLER.test(name)) {
    failClosed(scope, 503, "Hostyard doesn't run this kind of script, and never sends its source.")
  } else if (!isType && !/^(none|default-handler)$|\//i.test(name)) {
    scope.note('no-effect', `${scope.text} has no effect: Hostyard doesn't have that handler.`)
  }
}

function markPhp(scope: Scope): void {
  const cause = "Hostyard doesn't run mod_php, and never sends the source of a PHP file."
  scope.settings.set(php, failClosed(scope, 503, cause))
}

function refuseScript(exchange: Exchange): Stop | undefined {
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
  const refusal = settings.get(php)
  return refusal && PHP_FILE.test(filename ?? '') ? refusal : undefined
}

function scriptAlias(name: string): Definition {
  return {
    name,
    ...NOT_HTACCESS,
    syntax: `${name.endsWith('Match') ? 'pattern' : 'URL-path'} file-path`,
    help: 'Hands a URL path to scripts.',
    args: [1, Infinity],
    guards: true,
    support: 'closed',
    compile(args, scope) {
      const cause = 'Run the application as a server of its own, and use ProxyPass.'
      const refusal = failClosed(scope, 503, cause)
      addAlias(args.slice(0, 2), name.endsWith('Match'), scope, () => refusal)
    },
  }
}

export const scripts: Family[] = [
  {
    module: 'mod_so',
    directives: [
      {
        name: 'LoadModule',
        ...MAIN,
        syntax: 'module file-path',
        help: "Loads a module in Apache. Hostyard's own are always on.",
        args: TWO,
        support: 'ignored',
        compile([module = ''], scope) {
          if (/^php\d*_module$/.test(module)) markPhp(scope)
          else
            scope.note('no-effect', "LoadModule has no effect: Hostyard's modules are always on.")
        },
      },
    ],
    handle: refuseScript,
  },
  {
    module: 'mod_php',
    directives: ['php_value', 'php_flag', 'php_admin_value', 'php_admin_flag'].map((name) => ({
      name,
      ...(name.includes('admin') ? NOT_HTACCESS : anywhere('Options')),
      syntax: 'setting value',
      help: 'Changes a setting of mod_php.',
      args: TWO,
      support: 'closed',
      compile(_, scope) {
        markPhp(scope)
      },
    })),
  },
  { module: 'mod_alias', directives: ['ScriptAlias', 'ScriptAliasMatch'].map(scriptAlias) },
  { module: 'mod_wsgi', directives: ['WSGIScriptAlias', 'WSGIScriptAliasMatch'].map(scriptAlias) },
]
