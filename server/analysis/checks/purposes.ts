import { posix } from 'node:path'
import { activeDirectives, flagOf, serverRules } from '../../directives/read.ts'
import type { Placed, PlacedRule } from '../../directives/read.ts'
import { readHeaderWords } from '../../directives/response/syntax.ts'
import { readSection } from '../../directives/sections/syntax.ts'
import { prefixCovers } from '../../directives/url.ts'
import type { Check } from '../../model/check.ts'
import type { MainServer } from '../../model/config.ts'
import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import type { Preview, Step } from '../../model/preview.ts'
import { MISSING_PAGE } from '../probes/paths.ts'
import { samplePaths } from '../probes/sample-pattern.ts'
import { holds } from '../tree.ts'
import { refusalIn } from './sites.ts'

/** An outcome and, unless the answer says it all, its cause. */
export type Remark = [outcome: Check['outcome'], cause?: string]

/** What a directive is there for: the paths that it is about, and what each must get. */
export interface Purpose extends Placed {
  targets: string[]
  /** A guard is tried from outside, and must hold for all its targets. Other rules need one. */
  guards?: boolean
  judge(answer: Preview): Remark
}

/** The server whose directives are read. */
export interface Subject {
  vhostId: string | null
  server: MainServer
  root: string | null
}

const withMissingPage = (path: string) => [path, posix.join(path, MISSING_PAGE)]

/** The steps that a directive, or one inside it, has caused. */
function stepsOf({ steps }: Preview, { vhostId }: Subject, path: number[]): Step[] {
  return steps.filter(
    ({ source }) =>
      source?.vhostId === vhostId &&
      !source.field &&
      !source.htaccess &&
      path.every((index, depth) => source.path?.[depth] === index),
  )
}

/** Names the rule that has taken a request. */
function takenBy({ steps }: Preview, otherwise: string): Remark {
  const winner = steps.findLast(
    ({ phase, outcome, source }) =>
      (phase === 'map' || phase === 'rewrite') &&
      outcome !== 'lost' &&
      source?.path &&
      !source.field,
  )
  return ['fails', winner ? `Another rule answers: ${winner.text}` : otherwise]
}

function ofRule(subject: Subject, { directive, path, rule }: PlacedRule): Purpose {
  const targets = rule.isPattern ? samplePaths(rule.path) : withMissingPage(rule.path)
  function judge(answer: Preview): Remark {
    const own = stepsOf(answer, subject, path)
    if (own.length === 0) return takenBy(answer, 'This rule is never tried.')
    if (!own.some(({ outcome }) => outcome === 'won')) {
      return ['untried', 'No request was found that meets its pattern and conditions.']
    }
    const refusal = refusalIn(answer)
    if (!refusal || own.includes(refusal) || answer.status === 401) return ['works']
    // A made-up path may well name no file, and a folder may have no index.
    const isMissing = answer.status === 404 && rule.family === 'alias' && !rule.isPattern
    const isRefused = refusal.phase === 'access' && refusal.source?.path !== undefined
    const isBroken = isMissing || isRefused || (answer.status ?? 0) >= 500
    return isBroken ? ['fails', refusal.text] : ['works']
  }
  return { directive, path, targets, judge }
}

/** The URL paths of a folder: under the document root, or under an alias. */
function pathsOfFolder({ root, server }: Subject, folder: string): string[] {
  const aliases = serverRules(server.directives).flatMap(({ rule }) =>
    rule.family === 'alias' && !rule.isPattern ? [[rule.path, rule.target] as const] : [],
  )
  const mounts = [...(root === null ? [] : [['/', root] as const]), ...aliases]
  const [wanted, bare] = [posix.join(folder, '/'), (path: string) => posix.join(path, '/')]
  const paths = mounts.flatMap(([url, target]) => {
    if (prefixCovers(wanted, bare(target))) return [bare(url)]
    return prefixCovers(bare(target), wanted) ? [posix.join(url, wanted.slice(target.length))] : []
  })
  return paths.slice(0, 1)
}

function pathsOfSection(subject: Subject, section: Directive): string[] {
  const { path, regex } = readSection(section)
  const plain = path.replace(/\[(.)[^\]]*\]/g, '$1').replace(/[*?]/g, 'x')
  if (/^Directory/i.test(section.name)) {
    return regex ? [] : pathsOfFolder(subject, plain).flatMap(withMissingPage)
  }
  if (regex) return samplePaths(path)
  const url = posix.join('/', plain)
  return isNamed(section, 'Location') && plain === path ? withMissingPage(url) : [url]
}

function ofSection(subject: Subject, { directive, path }: Placed): Purpose {
  const inside = [...walkDirectives(directive.children ?? [])].map((one) => one.directive)
  const rules = inside
    .filter((one) => isNamed(one, 'Require', 'Deny'))
    .map(({ args }) => args.join(' '))
  const asksPassword = rules.some((rule) => /^(valid-user|user|group)\b/i.test(rule))
  const guards = rules.some((rule) => !/^all granted$/i.test(rule))
  function judge(answer: Preview): Remark {
    const [entered] = stepsOf(answer, subject, path)
    if (guards && (answer.status === 401 || answer.status === 403)) {
      const isByRule = answer.status === 401 || refusalIn(answer)?.source !== undefined
      if (entered && isByRule) return ['works']
    }
    if (!entered) {
      if (answer.upstream !== null && !/^Location/i.test(directive.name) && answer.file === null) {
        return ['fails', 'A section for folders or files covers no request that goes to an app.']
      }
      return readSection(directive).regex
        ? ['untried', 'No request was found that meets its pattern.']
        : takenBy(answer, "The section doesn't cover it.")
    }
    if (!guards) return ['works']
    const admitted = answer.steps.find(
      ({ phase, outcome }) => phase === 'access' && outcome === 'won',
    )
    if (asksPassword) return ['fails', `No password is asked for. ${admitted?.text ?? ''}`.trim()]
    if (!admitted || stepsOf(answer, subject, path).includes(admitted)) return ['works']
    const [top = -1] = admitted.source?.path ?? []
    const other = admitted.source?.vhostId === subject.vhostId && subject.server.directives[top]
    const isJoined = holds([directive], 'AuthMerging') && other && top < (path[0] ?? 0)
    if (isJoined || (other && holds([other], 'AuthMerging'))) return ['works']
    return ['fails', `Another list replaces it: ${admitted.text}`]
  }
  return { directive, path, guards, targets: pathsOfSection(subject, directive), judge }
}

function ofHeader(subject: Subject, { directive, path }: Placed): Purpose {
  const {
    action,
    name: written,
    rest: [value = ''],
  } = readHeaderWords(directive.args)
  const name = written.replace(/:.*/, '')
  function judge(answer: Preview): Remark {
    if (!stepsOf(answer, subject, path).some(({ outcome }) => outcome === 'won')) {
      const isPassed = answer.upstream !== null && isNamed(directive, 'Header')
      return [
        'untried',
        isPassed ? 'A check asks no app for its response.' : "The rule doesn't apply to that.",
      ]
    }
    if (!isNamed(directive, 'Header')) return ['works']
    const sent = answer.headers.filter(([other]) => other.toLowerCase() === name.toLowerCase())
    const said = sent.map((header) => header.join(': ')).join(' and ') || `no ${name}`
    const isPlain = action === 'set' && !/[%\\]|^expr=/.test(value)
    const differs = isPlain
      ? sent.length !== 1 || !said.includes(value)
      : action === 'unset' && sent.length > 0
    return [differs ? 'fails' : 'works', `It has ${said}.`]
  }
  return { directive, path, targets: ['/'], judge }
}

function ofErrorPage({ server }: Subject, { directive, path }: Placed): Purpose {
  const [status = '', page = ''] = directive.args
  const isLocal = /^\/\S*$/.test(page)
  const passesOn = serverRules(server.directives).some(
    ({ rule }) => rule.serves?.kind === 'upstream' && rule.path === '/',
  )
  function judge(answer: Preview): Remark {
    if (
      passesOn &&
      /^(404|410|500)$/.test(status) &&
      !flagOf(server.directives, 'ProxyErrorOverride')
    ) {
      return ['fails', `The app's own ${status} page is sent, unless ProxyErrorOverride is on.`]
    }
    if (!isLocal) return ['untried', `No ${status} was brought about.`]
    if (answer.upstream !== null && answer.file === null && /^50[234]$/.test(status)) {
      return ['fails', 'The page would come from the app, which is failing by then.']
    }
    return (answer.status ?? 200) === 200 ? ['works'] : ['fails', refusalIn(answer)?.text]
  }
  return { directive, path, targets: [isLocal ? page : '/'], judge }
}

function ofFolderSetting({ directive, path }: Placed): Purpose {
  const isFallback = isNamed(directive, 'FallbackResource') && directive.args[0] !== 'disabled'
  function judge(answer: Preview): Remark {
    if (answer.upstream !== null && answer.file === null) {
      return ['fails', 'A setting for folders has no effect on an app.']
    }
    return isFallback && answer.status === 404 ? ['fails', refusalIn(answer)?.text] : ['works']
  }
  return { directive, path, targets: [isFallback ? MISSING_PAGE : '/'], judge }
}

/** What each directive of a server's top level is for, where a request can show it. */
export function purposesOf(subject: Subject): Purpose[] {
  const { directives } = subject.server
  const all = serverRules(directives)
  // `ProxyPass path !` only leaves a path to other rules, whose own checks show that it does.
  const rules = all.filter(({ rule }) => rule.target !== '!')
  const mapping = new Set(all.map(({ directive }) => directive))
  const others = activeDirectives(directives).flatMap((one): Purpose[] => {
    const { directive } = one
    if (/^(Location|Directory|Files)(Match)?$/i.test(directive.name)) {
      const onlyMaps = directive.children?.every((child) => mapping.has(child))
      return onlyMaps || holds([directive], 'SetHandler') ? [] : [ofSection(subject, one)]
    }
    if (isNamed(directive, 'Header', 'RequestHeader')) return [ofHeader(subject, one)]
    if (isNamed(directive, 'ErrorDocument')) return [ofErrorPage(subject, one)]
    const isOfFolders = isNamed(directive, 'Options', 'DirectoryIndex', 'FallbackResource')
    return isOfFolders ? [ofFolderSetting(one)] : []
  })
  return [...others, ...rules.map((rule) => ofRule(subject, rule))]
}
