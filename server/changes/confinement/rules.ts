import { existsSync } from 'node:fs'
import { parseRuleFlags } from '../../directives/rewrite/flags.ts'
import { isNamed, type Directive } from '../../model/directive.ts'
import { resolvePath } from '../../routing/compile-directives.ts'
import { reachOfTemplate, unbounded, VARYING, type Place, type Reach } from './reach.ts'

type Rule = (directive: Directive, place: Place) => Reach[]

const inDirectory = ({ sections }: Place) =>
  sections.some((section) => isNamed(section, 'Directory', 'DirectoryMatch'))

const aliases: Rule = ({ name, args }, { serverRoot }) => {
  if (!/^(Script)?Alias(Match)?$/i.test(name)) return []
  const [from = '', to] = args
  if (to === undefined) return reachOfTemplate(from)
  const target = /^[/$]/.test(to) ? to : resolvePath(serverRoot, to)
  // "Alias /a/ /srv/www" makes /srv/www-private of /a/-private.
  const runsOn = !/Match$/i.test(name) && from.endsWith('/') && !target.endsWith('/')
  return reachOfTemplate(runsOn ? `${target}$1` : target)
}

function flagsOf(list: string | undefined) {
  try {
    return parseRuleFlags(list).given
  } catch {
    return {}
  }
}

const rewrites: Rule = (directive, place) => {
  if (!isNamed(directive, 'RewriteRule')) return []
  const [, output = '', list] = directive.args
  const flags = flagsOf(list)
  if ('unsafeprefixstat' in flags) return [unbounded('can lead to any file, by UnsafePrefixStat')]
  if (VARYING.test(flags.h ?? '')) return [unbounded('builds its handler, which may be a socket')]
  if ('p' in flags) {
    const fixed = /^(unix:[^|]*\||(https?|wss?|balancer|fcgi):\/\/)/i.test(output)
    return fixed
      ? []
      : [unbounded("doesn't write out its upstream's scheme, so it may be a socket")]
  }
  if ('r' in flags || 'pt' in flags || inDirectory(place)) return []
  if (output.includes('..')) return reachOfTemplate(output)
  // The result is a file path only if its first folder is written out, and exists.
  const first = /^\/[^/?$%\\]+/.exec(output)?.[0]
  return first && existsSync(first) ? reachOfTemplate(output.replace(/\?.*/s, '')) : []
}

const handlers: Rule = (directive) =>
  isNamed(directive, 'SetHandler', 'AddHandler') && VARYING.test(directive.args[0] ?? '')
    ? [unbounded('builds its handler, which may be a socket')]
    : []

const sockets: Rule = ({ args }) =>
  args
    .flatMap((arg) => [...arg.matchAll(/unix:(?:\/\/)?([^|]{0,4096})\|/gi)])
    .flatMap(([, path = '']): Reach[] => {
      const plain = path.startsWith('/') && !path.includes('..') && !VARYING.test(path)
      const doubt = plain ? [] : [unbounded("doesn't write out its socket's path")]
      return [...doubt, { kind: 'socket', path }]
    })

const fastCgi: Rule = (directive) => {
  const says = (pattern: RegExp) => directive.args.some((arg) => pattern.test(arg))
  if (isNamed(directive, 'ProxyFCGISetEnvIf') || says(/PHP_(ADMIN_)?VALUE/i)) {
    return [unbounded('can make PHP open any file')]
  }
  const overTcp = says(/(?<!\|)fcgi:/i) && !isNamed(directive, 'Proxy', 'ProxyMatch', 'ProxySet')
  return overTcp ? [unbounded('leads to a FastCGI server, which opens any file it is told to')] : []
}

const otherConfig: Rule = (directive) => {
  if (isNamed(directive, 'Include', 'IncludeOptional', 'IfFile')) {
    return [unbounded('makes the config depend on other files')]
  }
  const allows = isNamed(directive, 'AllowOverride', 'AllowOverrideList', 'AccessFileName')
  const none = directive.args.every((arg) => arg.toLowerCase() === 'none')
  return allows && !none ? [unbounded('lets .htaccess files in, which may name any file')] : []
}

const REQUESTED_FILE = /^%\{(REQUEST|SCRIPT)_FILENAME\}(\.\w+|\/[\w-]+\.\w+)?$/

function reachOfSubject(subject: string, place: Place): Reach[] {
  if (REQUESTED_FILE.test(subject)) {
    const why = 'tests the URL as a path from /: put %{DOCUMENT_ROOT} in front'
    return inDirectory(place) ? [] : [unbounded(why)]
  }
  const root = /^%\{DOCUMENT_ROOT\}(?:\/|(?=%\{REQUEST_(?:URI|FILENAME)\}))/
  return reachOfTemplate(subject.replace(root, () => `${place.documentRoot ?? ''}/`))
}

/** A test in an expression and, if that is a single word, its subject. */
const TEST =
  /(?:^|[\s(!&|=]|not|and|or)-[defsxhlLF]\b(?:\s*(?:'([^']*)'|"([^"]*)"|(%\{\w+\}))(?!\s*\.))?/g

const fileTests: Rule = (directive, place) => {
  const [input = '', pattern = ''] = directive.args
  if (isNamed(directive, 'RewriteCond') && /^!?-[dfsxhlLF]$/.test(pattern)) {
    return reachOfSubject(input, place)
  }
  return directive.args.flatMap((arg) => {
    if (/filesize\s*[:(]/i.test(arg)) return [unbounded('reads the size of a file')]
    const subjects = [...arg.matchAll(TEST)].map(([, ...words]) => words.join(''))
    return subjects.flatMap((subject) => reachOfSubject(subject, place))
  })
}

/** The ways to a file that don't pass through `scope.resolvePath`. */
const RULES = [aliases, rewrites, handlers, sockets, fastCgi, otherConfig, fileTests]

export function reachByRules(directive: Directive, place: Place): Reach[] {
  return RULES.flatMap((rule) => rule(directive, place))
}
