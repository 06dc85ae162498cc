import { anywhere, inDirectory, MANY, FLAG, ONE, parseChoice, SERVER } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { hasOption } from '../options.ts'
import { modulesOfUrl } from '../proxy/upstream-url.ts'
import { selfUrl } from '../self-url.ts'

import { stop, type Stop } from '../stop.ts'
import { withQuery } from '../url.ts'
import { parseCondition } from './condition.ts'
import { compileMap } from './maps.ts'
import { leaveServer, mapResult, REDIRECT_HANDLER, resultAsUri } from './outcome.ts'
import { directoryRules, OPTIONS, ownSet, serverRules } from './rule-set.ts'
import { parseRule } from './rule.ts'
import { runRules } from './run.ts'
import { readRewrite } from './syntax.ts'

function translate(exchange: Exchange): Stop | 'done' | undefined {
  const { settings, uri, query, visit } = exchange
  const set = settings.get(serverRules)
  if (!set?.engine || exchange.rewritingEnded || !uri.startsWith('/')) return undefined
  const scriptUrl = exchange.env('REDIRECT_SCRIPT_URL') ?? exchange.env('SCRIPT_URL') ?? uri
  exchange.setEnv('SCRIPT_URL', scriptUrl)
  exchange.setEnv('SCRIPT_URI', selfUrl(exchange, scriptUrl))
  // A vhost with no rewrite directives sees the main server's set, and runs it only by inheritance.
  const ownRules = set.rules[0]?.source.vhostId !== null || visit.server.vhost === null
  const runs = ownRules || set.options?.some((option) => option.startsWith('Inherit'))
  const result = runs ? runRules(set.rules, exchange, null) : null
  if (result?.kind !== 'rewritten') return result ?? undefined
  const left = leaveServer(exchange, result, { query })
  if (left || !result.passThrough) return left ?? mapResult(exchange, result)
  exchange.uri = exchange.filename ?? uri
  return undefined
}

function rewriteInDirectory(exchange: Exchange): Stop | undefined {
  const { settings, filename, query } = exchange
  const set = settings.get(directoryRules)
  if (!set?.folder || !(set.engine ?? settings.get(serverRules)?.engine)) return undefined
  const { folder, base } = set
  // The folder's own URL, with no slash, is left for the redirect that adds one.
  if (`${filename}/` === folder && !set.options?.includes('AllowNoSlash')) return undefined
  if (exchange.rewritingEnded || filename === null) return undefined
  if (!hasOption(settings, 'FollowSymLinks') && !hasOption(settings, 'SymLinksIfOwnerMatch')) {
    const reason =
      "A directory's rewrite rules need Options FollowSymLinks or SymLinksIfOwnerMatch."
    return stop(403, reason, set.rules[0]?.source)
  }
  const result = runRules(set.rules, exchange, folder)
  if (result?.kind !== 'rewritten') return result ?? undefined
  if (exchange.filename === filename) return undefined
  const left = leaveServer(exchange, result, { query, folder, base })
  if (left) return left === 'done' ? undefined : left
  if (!exchange.filename?.startsWith('/')) return stop(400, `${exchange.filename} isn't a path.`)
  exchange.filename = `redirect:${resultAsUri(exchange, folder, base)}`
  exchange.handler = REDIRECT_HANDLER
  return undefined
}

const placed = anywhere('FileInfo')

export const rewrite: Family = {
  module: 'mod_rewrite',
  directives: [
    {
      name: 'RewriteEngine',
      ...placed,
      syntax: 'On|Off',
      help: 'Turns the rewrite rules of this server or directory on.',
      args: FLAG,
      compile([word], scope) {
        ownSet(scope).engine = parseChoice(word, ['On', 'Off']) === 'On'
      },
    },
    {
      name: 'RewriteRule',
      ...placed,
      syntax: 'pattern substitution [flags]',
      help: 'Changes, redirects or refuses the URLs that match a pattern.',
      args: [2, Infinity],
      guards: true,
      needs(args) {
        const { output, flags } = readRewrite(args)
        return flags.has('p') ? modulesOfUrl(output) : []
      },
      compile(args, scope) {
        const set = ownSet(scope)
        set.rules.push(parseRule(args, set.waiting.splice(0), scope))
      },
    },
    {
      name: 'RewriteCond',
      ...placed,
      syntax: 'text pattern [flags]',
      help: 'A condition that must hold for the next RewriteRule to apply.',
      args: [2, Infinity],
      guards: true,
      compile(args, scope) {
        ownSet(scope).waiting.push(parseCondition(args, scope))
      },
    },
    {
      name: 'RewriteBase',
      ...inDirectory('FileInfo'),
      syntax: 'URL-path',
      help: "The URL path that a directory's relative substitutions start from.",
      args: ONE,
      compile([path = ''], scope) {
        if (!path.startsWith('/')) throw new InvalidDirective('Its path must start with a slash.')
        ownSet(scope).base = path
      },
    },
    {
      name: 'RewriteOptions',
      ...placed,
      syntax: 'Inherit|InheritBefore|InheritDown|AllowNoSlash|MergeBase …',
      help: "Chiefly, whether the outer scope's rules run here too.",
      args: MANY,
      compile(words, scope) {
        const set = ownSet(scope)
        const options = words.map((word) => parseChoice(word.split('=')[0], OPTIONS))
        set.options = [...(set.options ?? []), ...options]
      },
    },
    {
      name: 'RewriteMap',
      ...SERVER,
      syntax: 'name txt:file|rnd:file|int:function',
      help: 'Names a table or function that rules use as ${name:key|default}.',
      args: [2, 3],
      guards: true,
      compile([name = '', definition = ''], scope) {
        ownSet(scope).maps.set(name, compileMap(definition, scope))
      },
    },
  ],
  translate,
  fixup(exchange) {
    const refusal = rewriteInDirectory(exchange)
    const { type, handler } = exchange.forced ?? {}
    exchange.contentType = type ?? exchange.contentType
    if (handler && exchange.handler !== REDIRECT_HANDLER) exchange.handler = handler
    return refusal
  },
  handle({ handler, filename, query }) {
    if (handler !== REDIRECT_HANDLER || !filename?.startsWith('redirect:')) return undefined
    return { kind: 'internal', target: withQuery(filename.slice('redirect:'.length), query) }
  },
}
