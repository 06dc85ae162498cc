import type { Source } from '../../model/source.ts'
import { inDirectory, MANY, ONE, value, type Definition } from '../definition.ts'
import { RequestFault, Unsupported } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { compileTemplate, type Template } from '../expression/expression.ts'
import type { Family } from '../family.ts'
import { setHeader } from '../header-list.ts'
import { loggedAs } from '../logs/entry.ts'
import { setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { passwordMatches, storedHash } from './passwords.ts'

/** Where Basic authentication was turned on, or null while it is off. */
export const basicAuth = setting<Source | null>(null)
export const groupFile = setting<string | null>(null)
const realm = setting<Template | null>(null)
const passwordFile = setting<string | null>(null)

/** Answers 401, and asks the browser for a password. */
export function challenge(exchange: Exchange, reason: string, source?: Source): Stop {
  const name = exchange.settings.get(realm)?.(exchange).replace(/"/g, '\\"') ?? ''
  const proxy = exchange.proxy === 'forward'
  const header = proxy ? 'Proxy-Authenticate' : 'WWW-Authenticate'
  setHeader(exchange.alwaysHeaders, header, `Basic realm="${name}"`)
  return stop(proxy ? 407 : 401, reason, source)
}

/** Sets `exchange.user` from the request's password, or ends the request. */
export function authenticate(exchange: Exchange): Stop | undefined {
  const { settings } = exchange
  const source = settings.get(basicAuth)
  if (!source) throw new RequestFault('Require asks for a user, but there is no AuthType Basic.')
  if (!settings.get(realm)) throw new RequestFault('AuthType Basic needs an AuthName.')
  const header = exchange.proxy === 'forward' ? 'proxy-authorization' : 'authorization'
  const encoded = /^basic(?:[ \t]+(.*))?$/i.exec(exchange.header(header) ?? '')
  if (!encoded) {
    const refusal = challenge(exchange, 'A password is needed, and none was sent.', source)
    return exchange.header(header) ? loggedAs('wrong-scheme', exchange, refusal) : refusal
  }
  const [user = '', ...rest] = Buffer.from(encoded[1] ?? '', 'base64')
    .toString('latin1')
    .split(':')
  const file = settings.get(passwordFile)
  if (file === null) throw new RequestFault('AuthType Basic needs an AuthUserFile.')
  const hash = storedHash(exchange, file, user)
  exchange.user = user
  if (hash === undefined) {
    const refusal = challenge(exchange, `There is no user ${user} in ${file}.`, source)
    return loggedAs('unknown-user', exchange, refusal)
  }
  if (!passwordMatches(exchange.visit.environment, rest.join(':'), hash, user)) {
    const refusal = challenge(exchange, `The password of ${user} is wrong.`, source)
    return loggedAs('wrong-password', exchange, refusal)
  }
  exchange.trace?.('access', 'won', `The password of ${user} is right.`, source)
  return undefined
}

const placed = { ...inDirectory('AuthConfig'), guards: true } satisfies Partial<Definition>

export const authentication: Family[] = [
  {
    module: 'mod_authn_core',
    directives: [
      {
        name: 'AuthType',
        ...placed,
        syntax: 'Basic|None',
        help: 'Turns the password prompt on.',
        args: ONE,
        needs: ([type]) => (type?.toLowerCase() === 'basic' ? ['mod_auth_basic'] : []),
        compile([type = ''], { settings, source }) {
          if (!/^(basic|none)$/i.test(type)) throw new Unsupported('Only Basic is supported.')
          settings.set(basicAuth, type.toLowerCase() === 'basic' ? source : null)
        },
      },
      {
        name: 'AuthName',
        ...placed,
        help: 'The name of the protected area, which the password prompt may show.',
        ...value(realm, 'realm', compileTemplate),
      },
    ],
  },
  {
    module: 'mod_auth_basic',
    directives: [
      {
        name: 'AuthBasicProvider',
        ...placed,
        syntax: 'file',
        help: 'Where passwords are kept.',
        args: MANY,
        compile(providers) {
          if (providers.some((provider) => provider !== 'file')) {
            throw new Unsupported('Only the file provider is supported: use AuthUserFile.')
          }
        },
      },
    ],
  },
  {
    module: 'mod_authn_file',
    directives: [
      {
        name: 'AuthUserFile',
        ...placed,
        help: 'The htpasswd file of users and passwords.',
        ...value(passwordFile, 'file-path', (path, scope) => scope.resolvePath(path)),
      },
    ],
  },
  {
    module: 'mod_authz_groupfile',
    directives: [
      {
        name: 'AuthGroupFile',
        ...placed,
        help: 'The file of groups and their users, for Require group.',
        ...value(groupFile, 'file-path', (path, scope) => scope.resolvePath(path)),
      },
    ],
  },
]
