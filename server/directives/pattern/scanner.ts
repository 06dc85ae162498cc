import { InvalidDirective, Unsupported } from '../errors.ts'
import { complement, POSIX_CLASSES, shorthand, withBothCases, type ByteSet } from './byte-set.ts'

const CONTROLS = new Map(Object.entries({ a: 7, b: 8, e: 27, f: 12, n: 10, r: 13, t: 9 }))

/** Reads the characters, escapes and classes of a PCRE pattern. */
export class Scanner {
  at = 0

  constructor(readonly source: string) {}

  get done(): boolean {
    return this.at >= this.source.length
  }

  /** Consumes a match of a sticky expression. */
  take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at
    const match = token.exec(this.source)
    if (match) this.at = token.lastIndex
    return match
  }

  invalid(cause: string): InvalidDirective {
    return new InvalidDirective(`The pattern ${this.source} ${cause}.`)
  }

  /** One character or escape: a byte, or the set that a shorthand stands for. */
  character(): number | ByteSet {
    if (!this.take(/\\/y)) return this.source.charCodeAt(this.at++)
    if (this.done) throw this.invalid('ends with a backslash')
    const hex = this.take(/x\{([0-9a-f]{1,2})\}|x([0-9a-f]{0,2})/iy)
    if (hex) return parseInt(hex[1] ?? `0${hex[2]}`, 16)
    const octal = this.take(/[0-7]{1,3}/y)
    if (octal) return parseInt(octal[0], 8) & 255
    const control = this.take(/c([ -~])/y)?.[1]
    if (control) return control.toUpperCase().charCodeAt(0) ^ 64
    const letter = this.source.charAt(this.at++)
    const known = CONTROLS.get(letter) ?? shorthand(letter)
    if (known !== undefined) return known
    if (/[CGKPRXgkop]/.test(letter))
      throw new Unsupported(`\\${letter} isn't supported in patterns.`)
    if (/[A-Za-z]/.test(letter)) throw this.invalid(`has an unknown escape, \\${letter}`)
    return letter.charCodeAt(0)
  }

  /** The rest of a class, after its `[`. */
  characterClass(ignoreCase: boolean): ByteSet {
    const negated = this.take(/\^/y)
    const bytes: ByteSet = new Set(this.take(/\]/y) ? [93] : [])
    while (!this.take(/\]/y)) {
      if (this.done) throw this.invalid('has a [ that is never closed')
      for (const byte of this.classItem()) bytes.add(byte)
    }
    const folded = ignoreCase ? withBothCases(bytes) : bytes
    return negated ? complement(folded) : folded
  }

  private classItem(): Iterable<number> {
    const posix = this.take(/\[:(\^?)(\w+):\]/y)
    if (posix) {
      const bytes = POSIX_CLASSES.get(posix[2] ?? '')
      if (!bytes) throw this.invalid(`has an unknown class, ${posix[0]}`)
      return posix[1] ? complement(bytes) : bytes
    }
    const low = this.character()
    if (typeof low !== 'number') return low
    if (!this.take(/-(?=[^\]])/y)) return [low]
    const high = this.character()
    if (typeof high !== 'number') return [low, 45, ...high]
    if (high < low) throw this.invalid('has a range that runs backwards')
    return Array.from({ length: high - low + 1 }, (_, offset) => low + offset)
  }
}
