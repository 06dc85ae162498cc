import type { Source } from '../../model/source.ts'
import { failClosed } from '../closed.ts'
import { MANY, NOT_HTACCESS, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import { listSetting } from '../settings.ts'
import { isUrl } from '../url.ts'
import {
  balancerParameters,
  modulesOfParameters,
  upstreamParameters,
  type BalancerParameters,
  type UpstreamParameters,
} from './parameters.ts'
import { modulesOfUrl, parseBalancerUrl, parseUpstreamUrl, speaksHttp } from './upstream-url.ts'

/** What one directive says about an upstream or a balancer. Several may speak of the same one. */
export type Declaration = { url: string; source: Source } & (
  | { kind: 'upstream'; parameters: UpstreamParameters }
  | { kind: 'balancer'; parameters: BalancerParameters }
  | { kind: 'member'; balancer: string; parameters: UpstreamParameters }
)

export const declarations = listSetting<Declaration>('outer-first')

/** Records the `name=value` words that follow an upstream's or a balancer's URL. */
export function declare(url: string, words: string[], { settings, source }: Scope): void {
  const name = parseBalancerUrl(url)?.name
  const declaration: Declaration = name
    ? { kind: 'balancer', url: name, source, parameters: balancerParameters(words) }
    : { kind: 'upstream', url, source, parameters: upstreamParameters(words) }
  settings.append(declarations, declaration)
}

/** Inside `<Proxy>`, the section names what the first argument would. */
function withSectionUrl(args: string[], { section }: Scope): string[] {
  if (!section) return args
  if (section.kind === 'proxy') return [section.path.slice('proxy:'.length), ...args]
  throw new InvalidDirective('It may stand in a server or in <Proxy>.', 'wrong-context')
}

function addMember(args: string[], scope: Scope): void {
  const [owner = '', url = '', ...words] = withSectionUrl(args, scope)
  const balancer = parseBalancerUrl(owner)?.name
  if (!balancer) throw new InvalidDirective('It belongs in a <Proxy balancer://name> section.')
  if (!isUrl(url) || (speaksHttp(url) && !parseUpstreamUrl(url))) {
    throw new InvalidDirective(`"${url}" isn't a URL, such as http://127.0.0.1:3000.`)
  }
  const parameters = upstreamParameters(words)
  if (!speaksHttp(url)) failClosed(scope, 503, 'A member must speak HTTP, HTTPS or WebSocket.')
  scope.settings.append(declarations, {
    kind: 'member',
    balancer,
    url,
    parameters,
    source: scope.source,
  })
}

export const declarationDirectives: Definition[] = [
  {
    name: 'BalancerMember',
    ...NOT_HTACCESS,
    syntax: '[balancer://name] URL [name=value …]',
    help: 'Adds a server to a balancer.',
    args: MANY,
    needs: (args) => [
      ...['balancer:', ...args.filter(isUrl)].flatMap(modulesOfUrl),
      ...modulesOfParameters(args),
    ],
    compile: addMember,
  },
  {
    name: 'ProxySet',
    ...NOT_HTACCESS,
    syntax: '[URL] name=value …',
    help: 'Sets parameters of an upstream or a balancer.',
    args: MANY,
    needs: modulesOfParameters,
    compile(args, scope) {
      const [url = '', ...words] = withSectionUrl(args, scope)
      if (!isUrl(url)) throw new InvalidDirective('It needs the URL of an upstream or a balancer.')
      declare(url, words, scope)
    },
  },
]
