import { SERVER, type Definition, type Scope } from '../definition.ts'
import type { Family } from '../family.ts'
import { globPattern } from '../pattern/pattern.ts'
import { sectionPair } from '../sections/paths.ts'
import { compileSection, regexMatcher, type MatchingSection } from '../sections/section.ts'
import { isGlob } from '../sections/syntax.ts'
import { listSetting } from '../settings.ts'
import { isUrl, unescapePath } from '../url.ts'
import { declarationDirectives, declarations, declare } from './declarations.ts'
import {
  canonicalUrl,
  detectForwardRequest,
  forwardDirectives,
  refuseUnguarded,
  tunnels,
} from './forward.ts'
import { healthChecks } from './health-checks.ts'
import { interpolateDirective } from './interpolate.ts'
import { addVia, messageDirectives } from './messages.ts'
import { modulesOfParameters } from './parameters.ts'
import { passDirectives, translatePass } from './pass.ts'
import { reverseDirectives, reverseHeaders } from './reverse.ts'
import { routeRequest, timeoutDirective } from './route.ts'
import { proxyTls } from './tls.ts'
import { withoutSocket } from './upstream-url.ts'

export const proxySections = listSetting<MatchingSection>('outer-first')

function matcher(url: string, regex: boolean): MatchingSection['matches'] {
  if (regex) return regexMatcher(url)
  const prefix = withoutSocket(url)
  const glob = isGlob(prefix) ? globPattern(prefix, { path: false }) : null
  return (subject, { visit }) =>
    glob ? glob.match(subject, visit) !== null : subject.startsWith(prefix)
}

function addSection(url: string, regex: boolean, scope: Scope): void {
  const covers = matcher(url, regex)
  const section = compileSection(scope, { kind: 'proxy', path: `proxy:${url}` })
  // What a section declares belongs to the whole server, whichever requests the section covers.
  const declared = section.settings.get(declarations).splice(0)
  if (declared.length > 0) scope.settings.append(declarations, ...declared)
  scope.settings.append(proxySections, {
    ...section,
    matches(subject, exchange) {
      const reverse = exchange.proxy === 'reverse'
      return covers(
        reverse ? unescapePath(withoutSocket(subject)) : canonicalUrl(subject),
        exchange,
      )
    },
  })
}

/** Parameters may follow the URL, as in `<Proxy balancer://name lbmethod=bybusyness>`. */
function withParameters(definition: Definition): Definition {
  return {
    ...definition,
    needs: (args) => modulesOfParameters(args.slice(1)),
    compile(args, scope) {
      const [url = '', ...words] = args
      if (isUrl(url) && words.length > 0) declare(url, words, scope)
      definition.compile(args, scope)
    },
  }
}

const sections = sectionPair(
  { name: 'Proxy', ...SERVER, syntax: 'URL|*' },
  'proxied requests',
  addSection,
)

export const proxy: Family = {
  module: 'mod_proxy',
  directives: [
    ...forwardDirectives,
    ...sections.map(withParameters),
    ...passDirectives,
    ...reverseDirectives,
    ...declarationDirectives,
    ...messageDirectives,
    interpolateDirective,
    timeoutDirective,
  ],
  arrive: detectForwardRequest,
  translate: (exchange) => (exchange.proxy ? 'done' : translatePass(exchange)),
  access: refuseUnguarded,
  handle: routeRequest,
  respond(exchange, error) {
    if (!exchange.proxy || error) return
    if (exchange.proxy === 'reverse') reverseHeaders(exchange)
    addVia(exchange)
  },
}

/** The directives of the proxy that other Apache modules define. */
export const proxyModules: Family[] = [tunnels, healthChecks, proxyTls]
