/** The bytes that one position of a pattern accepts. */
export type ByteSet = Set<number>

const ALL = Array.from({ length: 256 }, (_, byte) => byte)

function matching(test: RegExp): number[] {
  return ALL.filter((byte) => test.test(String.fromCharCode(byte)))
}

export function complement(bytes: Iterable<number>): ByteSet {
  const excluded = new Set(bytes)
  return new Set(ALL.filter((byte) => !excluded.has(byte)))
}

export const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: /[A-Za-z0-9]/,
    alpha: /[A-Za-z]/,
    ascii: /[\0-\x7f]/,
    blank: /[ \t]/,
    cntrl: /[^ -~\x80-\xff]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[\t-\r ]/,
    upper: /[A-Z]/,
    word: /\w/,
    xdigit: /[0-9A-Fa-f]/,
  }).map(([name, test]) => [name, matching(test)]),
)

const SHORTHANDS = new Map(
  Object.entries({ d: /\d/, w: /\w/, s: /[\t-\r ]/, h: /[ \t\xa0]/, v: /[\n-\r\x85]/ }).map(
    ([letter, test]) => [letter, matching(test)],
  ),
)

/** The bytes of `\d`, `\W` and their like. */
export function shorthand(letter: string): ByteSet | undefined {
  const bytes = SHORTHANDS.get(letter.toLowerCase())
  if (!bytes) return undefined
  return letter === letter.toLowerCase() ? new Set(bytes) : complement(bytes)
}

export function withBothCases(bytes: ByteSet): ByteSet {
  const letters = [...bytes].filter((byte) => (byte | 32) >= 97 && (byte | 32) <= 122)
  return new Set([...bytes, ...letters.map((byte) => byte ^ 32)])
}

/** Prints a set in the syntax that JavaScript and RE2 share. */
export function printSet(bytes: ByteSet): string {
  const hex = (byte: number) => `\\x${byte.toString(16).padStart(2, '0')}`
  const sorted = [...bytes].sort((a, b) => a - b)
  if (sorted.length === 0) return '[^\\x00-\\xff]'
  if (sorted.length === 1) return sorted.map(hex).join('')
  const runs = sorted.map((byte) => {
    if (!bytes.has(byte - 1)) return hex(byte)
    return bytes.has(byte + 1) ? '' : `-${hex(byte)}`
  })
  return `[${runs.join('')}]`
}
