import { findDirective } from '../directives/catalog.ts'
import type { Directive } from '../model/directive.ts'
import { DIRECTIVE_NAMES } from './directive-names.ts'

const byLowerCase = (words: string) =>
  new Map(
    words
      .trim()
      .split(/\s+/)
      .map((word) => [word.toLowerCase(), word]),
  )

const NAMES = byLowerCase(DIRECTIVE_NAMES)

const FLAGS = byLowerCase('On Off')
const FROM = byLowerCase('from all')

/** Words that Apache reads in any letter case. */
const KEYWORDS = new Map([
  ['Order', byLowerCase('allow,deny deny,allow mutual-failure')],
  ['Allow', FROM],
  ['Deny', FROM],
  ['Satisfy', byLowerCase('All Any')],
  ['AllowOverride', byLowerCase('All None AuthConfig FileInfo Indexes Limit Options')],
  [
    'Options',
    byLowerCase(
      'All None ExecCGI FollowSymLinks Includes IncludesNOEXEC Indexes MultiViews ' +
        'SymLinksIfOwnerMatch',
    ),
  ],
])

function canonicalName(name: string): string {
  return findDirective(name)?.name ?? NAMES.get(name.toLowerCase()) ?? name
}

/** One directive, but not its children, with its name and keywords as Apache's manual has them. */
export function respell<D extends Directive>(directive: D): D {
  const name = canonicalName(directive.name)
  const keywords = KEYWORDS.get(name) ?? (isFlag(directive) ? FLAGS : undefined)
  if (!keywords) return name === directive.name ? directive : { ...directive, name }
  const args = directive.args.map((arg) => {
    const sign = /^[+-]/.exec(arg)?.[0] ?? ''
    const keyword = keywords.get(arg.slice(sign.length).toLowerCase())
    return keyword ? sign + keyword : arg
  })
  return { ...directive, name, args }
}

export function respellTree(directives: readonly Directive[]): Directive[] {
  return directives.map((one) =>
    respell(one.children ? { ...one, children: respellTree(one.children) } : one),
  )
}

function isFlag({ name, args }: Directive): boolean {
  if (args.length !== 1 || !FLAGS.has(args[0]?.toLowerCase() ?? '')) return false
  return /\bon\s?\|\s?off\b|\boff\s?\|\s?on\b/i.test(findDirective(name)?.syntax ?? '')
}
