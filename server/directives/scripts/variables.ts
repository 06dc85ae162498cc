import { flag, inDirectory, parseChoice, TWO, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import { setting } from '../settings.ts'
import { escapePath } from '../url.ts'
import { VARIABLES } from '../variables.ts'

const passesAuthorization = setting(false)
const currentUri = setting(false)

const SEARCH_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin'
/** WordPress and others write their `.htaccess` rules only if this names Apache. */
const SOFTWARE = 'Hostyard (compatible with Apache/2.4)'

const SHARED = (
  'CONTEXT_DOCUMENT_ROOT CONTEXT_PREFIX DOCUMENT_ROOT QUERY_STRING REMOTE_ADDR REMOTE_PORT ' +
  'REQUEST_METHOD REQUEST_SCHEME SERVER_ADDR SERVER_ADMIN SERVER_NAME SERVER_PORT SERVER_PROTOCOL'
).split(' ')

function headerVariable(name: string, { settings }: Exchange): string | null {
  // X_Real_IP would pass for X-Real-IP, and HTTP_PROXY would steer the script's own requests.
  if (/[^a-z0-9-]/.test(name) || name === 'proxy') return null
  if (/^(proxy-)?authorization$/.test(name) && !settings.get(passesAuthorization)) return null
  const variable = name.toUpperCase().replaceAll('-', '_')
  return name === 'content-type' || name === 'content-length' ? variable : `HTTP_${variable}`
}

/** The URL's path, less the whole segments at its end that the path info shares. */
function scriptName({ uri, pathInfo }: Exchange): string {
  let shared = 0
  while (shared < pathInfo.length && uri.at(-1 - shared) === pathInfo.at(-1 - shared)) shared++
  const end = uri.indexOf('/', uri.length - shared)
  return end < 0 ? uri : uri.slice(0, end)
}

/** What the path info would map to, were it a URL of its own. */
function translatedPath(exchange: Exchange): string | null {
  const { trace } = exchange
  exchange.trace = undefined
  const { filename, pathInfo } = exchange.subrequest(escapePath(exchange.pathInfo)).exchange
  exchange.trace = trace
  return filename === null ? null : filename + pathInfo
}

function earlierUser({ previous }: Exchange): string | null {
  return previous && (previous.user ?? earlierUser(previous))
}

/** The variables that Apache gives a script. Nothing of Hostyard's own environment is among them. */
export function scriptVariables(exchange: Exchange, filename: string): Map<string, string> {
  const { user, previous, pathInfo, settings, uri, visit } = exchange
  const variables = new Map([['PATH', SEARCH_PATH], ...exchange.allEnv()])
  const set = (name: string | null, value: string | null | undefined) => {
    if (name !== null && value !== null && value !== undefined) variables.set(name, value)
  }
  for (const [name, value] of Object.entries(exchange.headersIn)) {
    set(headerVariable(name, exchange), value)
  }
  for (const name of SHARED) set(name, VARIABLES.get(name)?.(exchange))
  set('GATEWAY_INTERFACE', 'CGI/1.1')
  set('SERVER_SIGNATURE', '')
  set('SERVER_SOFTWARE', SOFTWARE)
  set('SCRIPT_FILENAME', filename)
  set('SCRIPT_NAME', scriptName(exchange))
  set('REQUEST_URI', settings.get(currentUri) ? uri : visit.request.target)
  if (pathInfo !== '') {
    set('PATH_INFO', pathInfo)
    set('PATH_TRANSLATED', translatedPath(exchange))
  }
  if (user === null) set('REDIRECT_REMOTE_USER', earlierUser(exchange))
  else variables.set('REMOTE_USER', user).set('AUTH_TYPE', 'Basic')
  set('REDIRECT_URL', previous?.uri)
  set('REDIRECT_QUERY_STRING', previous?.query)
  return variables
}

export const variableDirectives: Definition[] = [
  {
    name: 'CGIPassAuth',
    ...inDirectory('AuthConfig'),
    help: 'Lets scripts see the Authorization header.',
    ...flag(passesAuthorization),
  },
  {
    name: 'CGIVar',
    ...inDirectory('FileInfo'),
    syntax: 'REQUEST_URI original-uri|current-uri',
    help: "Whether a script's REQUEST_URI is what the client asked for, or what that became.",
    args: TWO,
    compile([variable, rule], { settings }) {
      parseChoice(variable, ['REQUEST_URI'])
      settings.set(currentUri, parseChoice(rule, ['original-uri', 'current-uri']) === 'current-uri')
    },
  },
]
