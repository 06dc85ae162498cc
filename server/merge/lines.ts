import { COMMENT, isNamed, type Directive } from '../model/directive.ts'
import { directiveLine, printLines } from '../syntax/print.ts'
import type { Matching } from './align.ts'

/**
 * A line as people edit it. A comment is a line of its own. A `RewriteRule` holds its conditions, as a
 * section holds its lines, so that no merge can hand them to another rule.
 */
export interface Line {
  kind: 'comment' | 'directive' | 'section' | 'rule'
  name: string
  args: string[]
  inner: Line[]
  key: string
}

export const headKey = ({ kind, name, args }: Omit<Line, 'key' | 'inner'>) =>
  JSON.stringify([kind, name.toLowerCase(), args])

export function line(kind: Line['kind'], name: string, args: string[], inner: Line[] = []): Line {
  const key = `${headKey({ kind, name, args })}(${inner.map((one) => one.key).join('')})`
  return { kind, name, args, inner, key }
}

export function linesOf(directives: readonly Directive[]): Line[] {
  const lines: Line[] = []
  let firstCondition: number | null = null
  for (const directive of directives) {
    const { name, args, children, comment } = directive
    for (const text of comment?.split('\n') ?? []) {
      // The same words above two directives are two comments.
      const remark = line('comment', COMMENT, [text])
      lines.push({ ...remark, key: remark.key + JSON.stringify([name, args]) })
    }
    if (name === COMMENT) continue
    const start: number = firstCondition ?? lines.length
    firstCondition = isNamed(directive, 'RewriteCond') ? start : null
    if (children) lines.push(line('section', name, args, linesOf(children)))
    else if (!isNamed(directive, 'RewriteRule')) lines.push(line('directive', name, args))
    else lines.push(line('rule', name, args, lines.splice(start)))
  }
  return lines
}

export function directivesOf(lines: readonly Line[]): Directive[] {
  const directives: Directive[] = []
  const comments: string[] = []
  const add = (directive: Directive) =>
    directives.push(
      comments.length > 0 ? { ...directive, comment: comments.splice(0).join('\n') } : directive,
    )
  for (const one of lines.flatMap((one) => (one.kind === 'rule' ? [...one.inner, one] : one))) {
    const { kind, name, args, inner } = one
    if (kind === 'comment') comments.push(...args)
    else add(kind === 'section' ? { name, args, children: directivesOf(inner) } : { name, args })
  }
  if (comments.length > 0) add({ name: COMMENT, args: [] })
  return directives
}

export const print = (...lines: Line[]) => printLines(directivesOf(lines)).join('\n')

/** The lines and all that they hold. */
export const within = (lines: Line[]): Line[] => lines.flatMap((one) => [one, ...within(one.inner)])

export function head({ kind, name, args }: Pick<Line, 'kind' | 'name' | 'args'>): string {
  if (kind === 'comment') return `#${args.join('')}`
  return kind === 'section' ? `<${directiveLine(name, args)}>` : directiveLine(name, args)
}

/** A line whose last word alone differs, such as a redirect's target, is about the same thing. */
function subjectOf(one: Line): string | null {
  if (one.kind === 'rule') return headKey({ ...one, args: one.args.slice(0, 1) })
  const named = one.kind === 'directive' && one.args.length > 1
  return named ? headKey({ ...one, args: one.args.slice(0, -1) }) : null
}

function similarity(old: Line, next: Line): number {
  if (old.kind !== next.kind) return 0
  const keys = new Set(next.inner.map(({ key }) => key))
  const sharedLines = old.inner.filter(({ key }) => keys.has(key)).length
  // A line that the other side adds to a section must not end up in an unrelated one.
  if (old.kind === 'section' && sharedLines * 2 < Math.max(old.inner.length, 1)) return 0
  if (!isNamed(old, next.name)) return 1
  const sharedWords = old.args.filter((word) => next.args.includes(word)).length
  return 2 + sharedWords + sharedLines
}

export const MATCHING: Matching<Line> = {
  key: ({ key }) => key,
  signs: [headKey, subjectOf],
  similarity,
}
