import { directiveAt, isNamed, type Directive } from '../../server/model/directive.ts'
import {
  directive,
  editChildren,
  levelsWith,
  replaceAt,
  sectionsAround,
  type Path,
  type Tree,
} from './paths.ts'

export const groupNames = ['RequireAll', 'RequireAny', 'RequireNone']
export const accessNames = [
  'Require',
  ...groupNames,
  'Order',
  'Allow',
  'Deny',
  'Satisfy',
  'AuthMerging',
]

export const isRequirement = (one: Directive) => isNamed(one, 'Require', ...groupNames)

/** A rule as the words that say what it tests, such as `Require not ip`, and their values. */
export function readRule({ name, args }: Directive): { kind: string; values: string[] } {
  const words = args.map((word) => word.toLowerCase())
  let length = 0
  if (/^(allow|deny)$/i.test(name)) length = 1
  else if (/^require$/i.test(name)) {
    length = words[0] === 'not' ? 2 : 1
    if (words[length - 1] === 'all') length++
  }
  const spelled = accessNames.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name
  return { kind: [spelled, ...words.slice(0, length)].join(' '), values: args.slice(length) }
}

export function writeRule(rule: Directive, kind: string, values: string[]): Directive {
  const [name = rule.name, ...words] = kind.split(' ')
  return { ...rule, name, args: [...words, ...values] }
}

/** The levels that hold an access list. A group such as `<RequireAll>` is part of its list. */
export function accessLevels(tree: Tree): Path[] {
  return levelsWith(tree, accessNames).filter(
    (parent) => !sectionsAround(tree, parent).some((section) => isNamed(section, ...groupNames)),
  )
}

/** Adds a rule that must hold as well as those there. Side by side, any one would be enough. */
export function requireAlso(level: Tree, rule: Directive): Tree {
  const existing = level.filter(isRequirement)
  const [first = directive('Require', 'all', 'granted')] = existing
  const negated = readRule(rule).kind.startsWith('Require not')
  let combined: Directive
  if (existing.length > 1) {
    const any = { name: 'RequireAny', args: [], children: existing }
    combined = { name: 'RequireAll', args: [], children: [any, rule] }
  } else if (isNamed(first, 'RequireAll')) {
    combined = { ...first, children: [...(first.children ?? []), rule] }
  } else if (readRule(first).kind === 'Require all granted' && !negated) {
    combined = { ...first, ...rule }
  } else combined = { name: 'RequireAll', args: [], children: [first, rule] }
  if (existing.length === 0) return [...level, combined]
  return level.flatMap((one) => (one === first ? combined : isRequirement(one) ? [] : one))
}

/** Like `requireAlso`, but a new list also joins those of wider sections, which it would replace. */
export function restrict(level: Tree, rule: Directive): Tree {
  const listed = level.some((one) => isRequirement(one) || isNamed(one, 'AuthMerging'))
  return [...requireAlso(level, rule), ...(listed ? [] : [directive('AuthMerging', 'And')])]
}

/** Changes what a rule tests. A negated rule is valid only in a `<RequireAll>`, so it gets one. */
export function withRuleKind(tree: Tree, path: Path, kind: string, values: string[]): Tree {
  const [rule, parent] = [directiveAt(tree, path), path.slice(0, -1)]
  if (!rule) return tree
  const changed = writeRule(rule, kind, values)
  const holder = directiveAt(tree, parent)
  if (!kind.startsWith('Require not') || (holder && isNamed(holder, 'RequireAll'))) {
    return replaceAt(tree, path, changed)
  }
  return editChildren(tree, parent, (level) =>
    requireAlso(
      level.filter((other) => other !== rule),
      changed,
    ),
  )
}
