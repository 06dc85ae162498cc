import { addAlias } from '../alias/alias.ts'
import { toText } from '../bytes.ts'
import { failClosed } from '../closed.ts'
import { NOT_HTACCESS, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family, Reply } from '../family.ts'
import { hasOption } from '../options.ts'
import { acceptsPathInfo } from '../static-file.ts'
import { stop } from '../stop.ts'
import { resolveDots, unescapePath } from '../url.ts'
import { CGI_IS_OFF, isCgiHandler } from './script.ts'
import { scriptVariables } from './variables.ts'

function enterScriptAlias(exchange: Exchange): undefined {
  const { visit, filename } = exchange
  exchange.handler = 'cgi-script'
  ;(visit.scriptAliased ??= []).push(resolveDots(filename ?? ''))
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
  const limits = visit.environment.cgiLimits()
  if (!limits) return stop(503, `${filename} is a CGI script. ${CGI_IS_OFF}`)
  if (!hasOption(settings, 'ExecCGI') && !visit.scriptAliased?.includes(filename + pathInfo)) {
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
    variables: [...scriptVariables(exchange, filename)],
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
      if (!scope.cgiAllowed) failClosed(scope, 503, CGI_IS_OFF)
      const refusal = stop(503, `${scope.text} can't be honoured. ${CGI_IS_OFF}`, scope.source)
      addAlias(args, regex, scope, (exchange) =>
        exchange.visit.environment.cgiLimits() ? enterScriptAlias(exchange) : refusal,
      )
    },
  }
}

export const cgi: Family = {
  module: 'mod_alias',
  directives: ['ScriptAlias', 'ScriptAliasMatch'].map(scriptAlias),
  handle: runCgi,
}
