import { createHash } from 'node:crypto'
import type { Choices, Clash, Side } from '../model/clash.ts'
import { firstFew, Refusal } from '../model/refusal.ts'
import { isSame } from '../model/same.ts'

export type Sides<Value> = Record<'base' | Side, Value>

export function mapSides<Value, Part>(
  sides: Sides<Value>,
  pick: (value: Value) => Part,
): Sides<Part> {
  return { base: pick(sides.base), mine: pick(sides.mine), theirs: pick(sides.theirs) }
}

/** Settles the clashes of one merge by the choices that were made, and collects the others. */
export class Clashes {
  constructor(
    private readonly choices: Choices = {},
    /** While there are any, the merge's result is only a stand-in, in which `mine` has won. */
    readonly open: Clash[] = [],
    private readonly place: string[] = [],
    private readonly field?: string,
  ) {}

  /** The same, for what lies inside a site or a section. */
  inside(name: string): Clashes {
    return new Clashes(this.choices, this.open, [...this.place, name], this.field)
  }

  inField(field: string): Clashes {
    return new Clashes(this.choices, this.open, this.place, field)
  }

  choose(texts: Sides<string | null>): Side {
    const { place, field } = this
    const facts = JSON.stringify([place, texts.base, texts.mine, texts.theirs])
    const id = createHash('sha256').update(facts).digest('hex').slice(0, 10)
    const side = this.choices[id] ?? this.choices['*']
    if (!side && !this.open.some((one) => one.id === id))
      this.open.push({ id, place, field, ...texts })
    return side ?? 'mine'
  }

  /** Merges a value that has no parts. */
  value<Value>(sides: Sides<Value>, print: (value: NonNullable<Value>) => string): Value {
    const { base, mine, theirs } = sides
    if (isSame(base, mine) || isSame(mine, theirs)) return theirs
    if (isSame(base, theirs)) return mine
    const text = (value: Value) => (value === null || value === undefined ? null : print(value))
    return sides[this.choose(mapSides(sides, text))]
  }

  /** `cause` opens the refusal's sentence. */
  refuseOpen(cause: string): void {
    if (this.open.length === 0) return
    const lines = this.open.map(({ place, base, mine }) => {
      const line = (base ?? mine ?? '').split('\n', 1)[0]
      return `In ${place.join(' > ')}: ${line}`
    })
    const detail = `${cause} ${firstFew(lines)} Choose a side for each. Nothing was changed.`
    throw new Refusal('clash', detail, { clashes: this.open })
  }
}
