import { Unsupported } from '../errors.ts'
import { printSet, withBothCases, type ByteSet } from './byte-set.ts'
import { Scanner } from './scanner.ts'

/** A PCRE pattern in the syntax that JavaScript and RE2 share, and what it may cost to backtrack. */
export interface Translation {
  source: string
  /** The names in `source` of the pattern's groups, from `$1` on, and the names that it gave them. */
  groups: { key: string; name: string | undefined }[]
  /** Whether it has look-around or back-references, which no linear-time engine can run. */
  backtracks: boolean
  /** Backtracking takes about `ways * length ** degree` steps at worst. */
  degree: number
  ways: number
  /** Every subject that matches starts with these bytes, each taken with its `CASE_BIT` set. */
  prefix: string
}

/** The bit by which a letter's two cases differ. */
export const CASE_BIT = 32

interface Flags {
  ignoreCase: boolean
  dotAll: boolean
  extended: boolean
  multiline: boolean
}

const FLAG_LETTERS = { i: 'ignoreCase', s: 'dotAll', x: 'extended', m: 'multiline' } as const
const ANCHORS: Record<string, string> = { A: '^', z: '$', b: '\\b', B: '\\B' }
const DEEPEST = 250
const LONGEST_PREFIX = 200

class Translator extends Scanner {
  readonly result: Omit<Translation, 'source' | 'prefix'> = {
    groups: [],
    backtracks: false,
    degree: 0,
    ways: 1,
  }
  /** How many groups a back-reference needs there to be. */
  referenced = 0
  private atomicGroups = 0
  private depth = 0

  alternatives(outer: Flags): string[] {
    const flags = { ...outer }
    const branches: string[] = []
    do {
      let branch = ''
      while (!this.done && !this.take(/(?=[|)])/y)) branch += this.term(flags)
      branches.push(branch)
    } while (this.take(/\|/y))
    this.result.ways *= branches.length
    return branches
  }

  private term(flags: Flags): string {
    if (this.take(/\(\?#[^)]*\)|\\E/y)) return ''
    if (flags.extended && this.take(/[\t-\r ]+|#.*/y)) return ''
    const inline = this.take(/\(\?([imsx]*(?:-[imsx]*)?)\)/y)
    if (inline) {
      Object.assign(flags, withFlags(flags, inline[1] ?? ''))
      return ''
    }
    const { ways, degree } = this.result
    const atom = this.atom(flags)
    if (flags.extended) this.take(/[\t-\r ]+/y)
    const [, count, mode = ''] = this.take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y) ?? []
    if (count === undefined) return atom
    const ambiguous = this.result.ways !== ways || this.result.degree !== degree
    if (count === '?') this.result.ways *= 2
    else if (ambiguous) this.result.degree = Infinity
    else if (!/^\{\d+\}$/.test(count)) this.result.degree++
    const repeated = `(?:${atom})${count}`
    return mode === '+' ? this.atomic(repeated) : repeated + mode
  }

  private atom(flags: Flags): string {
    if (this.take(/[*+?]/y))
      throw this.invalid('repeats nothing: a *, + or ? needs something before it')
    if (this.take(/\(/y)) return this.group(flags)
    if (this.take(/\[/y)) return printSet(this.characterClass(flags.ignoreCase))
    if (this.take(/\./y)) return flags.dotAll ? '.' : '[^\\n]'
    if (this.take(/\\N/y)) return '[^\\n]'
    if (this.take(/\^/y)) return flags.multiline ? this.backtracking('(?<![^\\n])') : '^'
    if (this.take(/\$/y)) return flags.multiline ? this.backtracking('(?![^\\n])') : '$'
    if (this.take(/\\Z/y)) return this.backtracking('(?=\\n?$)')
    const anchor = ANCHORS[this.take(/\\([AzbB])/y)?.[1] ?? '']
    if (anchor) return anchor
    const quoted = this.take(/\\Q(.*?)(?:\\E|$)/sy)?.[1]
    if (quoted !== undefined) {
      return Array.from(quoted, (byte) => literal(byte.charCodeAt(0), flags)).join('')
    }
    const reference = this.take(/\\([1-9])(?![0-7]{2})|\\g\{?(\d+)\}?|\\k[<{'](\w+)[>}']/y)
    if (reference) return this.backReference(reference[1] ?? reference[2] ?? reference[3] ?? '')
    return literal(this.character(), flags)
  }

  private group(flags: Flags): string {
    const reference = this.take(/\?P=(\w+)\)/y)?.[1]
    if (reference) return this.backReference(reference)
    const look = this.take(/\?<?[=!]/y)?.[0]
    if (look) return this.backtracking(`(${look}${this.body(flags)})`)
    if (this.take(/\?>/y)) return this.atomic(this.body(flags))
    const plain = this.take(/\?([imsx]*(?:-[imsx]*)?):/y)
    if (plain) return `(?:${this.body(withFlags(flags, plain[1] ?? ''))})`
    const name = this.take(/\?P?[<'](\w+)[>']/y)?.[1]
    if (!name && this.take(/\?|\*[A-Z]/y)) {
      throw new Unsupported("Recursion, conditions and verbs aren't supported in patterns.")
    }
    const key = `g${this.result.groups.length + 1}`
    this.result.groups.push({ key, name })
    return `(?<${key}>${this.body(flags)})`
  }

  private body(flags: Flags): string {
    if (++this.depth > DEEPEST) throw this.invalid('nests too deeply')
    const body = this.alternatives(flags).join('|')
    if (!this.take(/\)/y)) throw this.invalid('has a ( that is never closed')
    this.depth--
    return body
  }

  private backReference(to: string): string {
    const named = this.result.groups.findIndex(({ name }) => name === to) + 1
    const number = /^\d+$/.test(to) ? Number(to) : named
    this.referenced = Math.max(this.referenced, number || Infinity)
    this.result.degree++
    return this.backtracking(`\\k<g${number}>`)
  }

  // JavaScript never backtracks into a look-ahead, which makes this an atomic group.
  private atomic(body: string): string {
    const key = `a${++this.atomicGroups}`
    return this.backtracking(`(?:(?=(?<${key}>${body}))\\k<${key}>)`)
  }

  private backtracking(source: string): string {
    this.result.backtracks = true
    return source
  }
}

function literal(bytes: number | ByteSet, { ignoreCase }: Flags): string {
  const set = typeof bytes === 'number' ? new Set([bytes]) : bytes
  return printSet(ignoreCase ? withBothCases(set) : set)
}

function withFlags(flags: Flags, letters: string): Flags {
  const [on = '', off = ''] = letters.split('-')
  const changed = { ...flags }
  for (const [letter, flag] of Object.entries(FLAG_LETTERS)) {
    if (on.includes(letter)) changed[flag] = true
    if (off.includes(letter)) changed[flag] = false
  }
  return changed
}

/** Reads a translated branch, in which a byte is `\xHH` and whatever repeats is in brackets. */
function prefixOf(branch: string): string {
  if (!branch.startsWith('^')) return ''
  const folded = (hex: string) => parseInt(hex, 16) | CASE_BIT
  const bytes: number[] = []
  const literals = branch.slice(1).matchAll(/\\x(\w\w)|\[\\x(\w\w)\\x(\w\w)\]/gy)
  for (const [, only = '', upper = only, lower = only] of literals) {
    if (folded(upper) !== folded(lower) || bytes.length === LONGEST_PREFIX) break
    bytes.push(folded(lower))
  }
  return String.fromCharCode(...bytes)
}

/** As in Apache, a dot matches a line feed and `$` matches only at the very end. */
export function translatePattern(pcre: string, ignoreCase: boolean): Translation {
  const translator = new Translator(pcre)
  const flags = { ignoreCase, dotAll: true, extended: false, multiline: false }
  const branches = translator.alternatives(flags)
  const { result } = translator
  if (!translator.done) throw translator.invalid('has a ) that closes nothing')
  if (translator.referenced > result.groups.length) {
    throw translator.invalid("refers to a group that it doesn't have")
  }
  const anchored = branches.every((branch) => branch.startsWith('^'))
  const source = branches.join('|')
  const prefix = branches.length === 1 ? prefixOf(source) : ''
  const { groups, backtracks, degree, ways } = result
  return { source, groups, backtracks, degree: degree + (anchored ? 0 : 1), ways, prefix }
}
