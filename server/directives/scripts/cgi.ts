import { addAlias } from '../alias/alias.ts'
import { toText } from '../bytes.ts'
import { failClosed } from '../closed.ts'
import { NOT_HTACCESS, type Definition } from '../definition.ts'
import type { Exchange, Visit } from '../exchange.ts'
import { stop, type Family, type Reply } from '../family.ts'
import { hasOption } from '../options.ts'
import { acceptsPathInfo } from '../static-file.ts'
import { resolveDots, unescapePath } from '../url.ts'
import { CGI_IS_OFF, cgiLimits, isCgiHandler } from './cgi-switch.ts'
import { scriptVariables } from './variables.ts'

/** The paths that a `ScriptAlias` has mapped for a request, its directory index included. */
const aliased = new WeakMap<Visit, string[]>()

function enterScriptAlias(exchange: Exchange): undefined {
  const { visit, filename } = exchange
  exchange.handler = 'cgi-script'
  aliased.set(visit, [...(aliased.get(visit) ?? []), resolveDots(filename ?? '')])
}

/** By RFC 3875, a query with no `=` is also a list of arguments. Apache escapes them for a shell. */
function argumentsOf(query: string | null): string[] {
  if (!query || query.includes('=')) return []
  return query
    .split('+')
    .map((word) => toText(unescapePath(word).replace(/[&;`'"|*?~<>^()[\]{}$\\\n]/g, '\\$&')))
}

function runCgi(exchange: Exchange): Reply | undefined {
  const { handler, contentType, filename, pathInfo, info, settings, visit } = exchange
  if (filename === null || !isCgiHandler(handler ?? contentType ?? '')) return undefined
  const limits = cgiLimits()
  if (!limits) return stop(503, `${filename} is a CGI script. ${CGI_IS_OFF}`)
  if (!hasOption(settings, 'ExecCGI') && !aliased.get(visit)?.includes(filename + pathInfo)) {
    return stop(403, `${filename} is a CGI script, and Options ExecCGI is off there.`)
  }
  if (!info) return stop(404, `The script ${filename} doesn't exist.`)
  if (info.kind !== 'file') return stop(403, `${filename} is a directory, and no script.`)
  if (pathInfo !== '' && settings.get(acceptsPathInfo) === 'Off') {
    return stop(404, `AcceptPathInfo is off, so ${pathInfo} can't follow ${filename}.`)
  }
  if (!info.executable) return stop(500, `${filename} isn't executable. Run chmod +x on it.`)
  exchange.trace?.('map', 'won', `${filename} is run as a CGI script.`)
  const file = toText(filename)
  return {
    kind: 'script',
    upstream: `cgi:${file}`,
    file,
    runner: { kind: 'cgi', file, args: argumentsOf(exchange.query), limits },
    variables: scriptVariables(exchange, filename),
  }
}

function scriptAlias(name: string): Definition {
  const regex = name.endsWith('Match')
  return {
    name,
    ...NOT_HTACCESS,
    syntax: `${regex ? 'pattern' : 'URL-path'} file-path`,
    help: 'Runs the files under a URL path as CGI scripts, if the server has --allow-cgi.',
    args: [1, 2],
    guards: true,
    needs: () => ['mod_cgid'],
    compile(args, scope) {
      const refusal = cgiLimits() ? null : failClosed(scope, 503, CGI_IS_OFF)
      addAlias(args, regex, scope, refusal ? () => refusal : enterScriptAlias)
    },
  }
}

export const cgi: Family = {
  module: 'mod_alias',
  directives: ['ScriptAlias', 'ScriptAliasMatch'].map(scriptAlias),
  handle: runCgi,
}
