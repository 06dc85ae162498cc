import { addAlias } from '../alias/alias.ts'
import { failClosed } from '../closed.ts'
import { NOT_HTACCESS, type Definition } from '../definition.ts'
import type { Family } from '../family.ts'
import { cgi } from './cgi.ts'
import { refuseScript } from './handlers.ts'
import { modPhp } from './php.ts'
import { variableDirectives } from './variables.ts'

function wsgiAlias(name: string): Definition {
  return {
    name,
    ...NOT_HTACCESS,
    syntax: `${name.endsWith('Match') ? 'pattern' : 'URL-path'} file-path`,
    help: 'Hands a URL path to a Python application.',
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

/** All but FastCGI, whose handler must come before the proxy's. */
export const scripts: Family[] = [
  cgi,
  { module: 'core', directives: variableDirectives, handle: refuseScript },
  ...modPhp,
  { module: 'mod_wsgi', directives: ['WSGIScriptAlias', 'WSGIScriptAliasMatch'].map(wsgiAlias) },
]
