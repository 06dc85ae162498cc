import { RegExpParser, type AST } from '@eslint-community/regexpp'

// V8 can be stopped only by a timer, and so would answer differently on a busy machine. This engine
// gives V8's results, but counts its steps and can be paused between any two.

type Fork = { op: 'fork'; first: number; second: number; memo: number | null }
type Look = { op: 'look'; negated: boolean; after: number }

/** A `slot` holds a position: two for each group, and one for each loop that may match nothing. */
type Instruction =
  | { op: 'byte'; accepts: Uint8Array; backward: boolean }
  | { op: 'reference'; slot: number; backward: boolean }
  | { op: 'start' | 'end' | 'boundary' | 'no-boundary' | 'look-holds' | 'match' }
  | { op: 'save' | 'clear' | 'moved'; slot: number }
  | { op: 'jump'; to: number }
  | Fork
  | Look

export interface Program {
  instructions: Instruction[]
  slots: number
  /** Each named group's first slot. The whole match has slot 0. */
  groups: Map<string, number>
  /** How many forks remember where they have failed, which keeps nested loops from exploding. */
  memos: number
}

const MOST_INSTRUCTIONS = 200_000
const MOST_MEMO_BITS = 2 ** 25
/** Stands for every character that is no byte. */
const WIDE = 256

/** Instructions that all have one shape are quicker for V8 to read. */
const BLANK: object = {
  op: '',
  accepts: null,
  backward: false,
  slot: 0,
  to: 0,
  first: 0,
  second: 0,
  memo: null,
  negated: false,
  after: 0,
}

function acceptedBy(atom: string): Uint8Array {
  const test = new RegExp(atom, 's')
  return Uint8Array.from({ length: WIDE + 1 }, (_, code) => +test.test(String.fromCharCode(code)))
}

const WORD = acceptedBy('\\w')

function mayBeEmpty(node: AST.Element): boolean {
  if (node.type === 'Quantifier') return node.min === 0 || mayBeEmpty(node.element)
  if (node.type === 'Group' || node.type === 'CapturingGroup')
    return node.alternatives.some(({ elements }) => elements.every(mayBeEmpty))
  return node.type === 'Assertion' || node.type === 'Backreference'
}

function groupsIn(node: AST.Element): string[] {
  if (node.type === 'Quantifier') return groupsIn(node.element)
  if (!('alternatives' in node)) return []
  const inner = node.alternatives.flatMap(({ elements }) => elements.flatMap(groupsIn))
  return node.type === 'CapturingGroup' ? [node.name ?? '', ...inner] : inner
}

class Compiler {
  readonly program: Program = { instructions: [], slots: 2, groups: new Map(), memos: 0 }
  private readonly sets = new Map<string, Uint8Array>()
  private backward = false

  /** Without `remembers`, what follows a fork depends on more than the position. */
  constructor(private remembers: boolean) {}

  whole({ alternatives }: AST.Pattern): Program {
    if (!alternatives.every(({ elements }) => elements[0]?.raw === '^')) {
      const skip = this.fork()
      this.byte('.')
      this.emit({ op: 'jump', to: 0 })
      ;[skip.first, skip.second] = [this.next, skip.first]
    }
    this.capture(0, alternatives)
    this.emit({ op: 'match' })
    return this.program
  }

  private get next(): number {
    return this.program.instructions.length
  }

  private emit<T extends Instruction>(given: T): T {
    const instruction = Object.assign({ ...BLANK }, given)
    if (this.program.instructions.push(instruction) > MOST_INSTRUCTIONS) throw new RangeError()
    return instruction
  }

  private fork(): Fork {
    const memo = this.remembers ? this.program.memos++ : null
    return this.emit<Fork>({ op: 'fork', first: this.next + 1, second: 0, memo })
  }

  private byte(atom: string): void {
    const accepts = this.sets.get(atom) ?? acceptedBy(atom)
    this.sets.set(atom, accepts)
    this.emit({ op: 'byte', accepts, backward: this.backward })
  }

  private slotOf(group: string): number {
    const slot = this.program.groups.get(group) ?? (this.program.slots += 2) - 2
    this.program.groups.set(group, slot)
    return slot
  }

  private capture(slot: number, alternatives: AST.Alternative[]): void {
    this.emit({ op: 'save', slot: slot + Number(this.backward) })
    this.alternatives(alternatives)
    this.emit({ op: 'save', slot: slot + Number(!this.backward) })
  }

  private alternatives(alternatives: AST.Alternative[]): void {
    const exits = alternatives.flatMap(({ elements }, index) => {
      const fork = index < alternatives.length - 1 ? this.fork() : null
      for (const element of this.backward ? elements.toReversed() : elements) this.element(element)
      if (!fork) return []
      fork.second = this.next + 1
      return this.emit({ op: 'jump', to: 0 as number })
    })
    for (const exit of exits) exit.to = this.next
  }

  private element(node: AST.Element): void {
    if (node.type === 'Group') this.alternatives(node.alternatives)
    else if (node.type === 'CapturingGroup')
      this.capture(this.slotOf(node.name ?? ''), node.alternatives)
    else if (node.type === 'Backreference')
      this.emit({ op: 'reference', slot: this.slotOf(String(node.ref)), backward: this.backward })
    else if (node.type === 'Quantifier') this.repeat(node)
    else if (node.type !== 'Assertion') this.byte(node.raw)
    else if (node.kind === 'word') this.emit({ op: node.negate ? 'no-boundary' : 'boundary' })
    else if (node.kind === 'lookahead' || node.kind === 'lookbehind') this.look(node)
    else this.emit({ op: node.kind })
  }

  private look({ kind, negate, alternatives }: AST.LookaroundAssertion): void {
    const { backward } = this
    const look = this.emit<Look>({ op: 'look', negated: negate, after: 0 })
    this.backward = kind === 'lookbehind'
    this.alternatives(alternatives)
    this.backward = backward
    this.emit({ op: 'look-holds' })
    look.after = this.next
  }

  private repeat({ min, max, greedy, element }: AST.Quantifier): void {
    if (min > MOST_INSTRUCTIONS) throw new RangeError()
    const slots = groupsIn(element).map((group) => this.slotOf(group))
    const once = () => {
      for (const slot of slots.flatMap((one) => [one, one + 1])) this.emit({ op: 'clear', slot })
      this.element(element)
    }
    for (let count = 0; count < min; count++) once()
    const [loop, forks] = [this.next, [] as Fork[]]
    for (let count = min; count < (max === Infinity ? min + 1 : max); count++) {
      forks.push(this.fork())
      if (mayBeEmpty(element)) this.unlessEmpty(once)
      else once()
    }
    if (max === Infinity) this.emit({ op: 'jump', to: loop })
    for (const fork of forks) {
      ;[fork.first, fork.second] = greedy ? [fork.first, this.next] : [this.next, fork.first]
    }
  }

  /** A round of a loop that matches nothing fails. */
  private unlessEmpty(round: () => void): void {
    const { remembers } = this
    const slot = this.program.slots++
    this.emit({ op: 'save', slot })
    this.remembers = false
    round()
    this.remembers = remembers
    this.emit({ op: 'moved', slot })
  }
}

/** Takes a `Translation`'s source. Null if its counted repeats make it too large. */
export function compileProgram(source: string): Program | null {
  // The reference that makes a group atomic comes straight after it, and needs no history.
  const remembers = !source.includes('\\k<g')
  try {
    return new Compiler(remembers).whole(new RegExpParser().parsePattern(source))
  } catch (error) {
    if (error instanceof RangeError) return null
    throw error
  }
}

// What is done with each entry of the stack when a path fails.
const [RESUME, RESTORE, REMEMBER, LEAVE_LOOK] = [0, 1, 2, 3]

/** One search of one subject. */
export class Backtracker {
  steps = 0
  private at = 0
  private position = 0
  private readonly slots: number[]
  /** Entries of three numbers, of which the first is the kind. */
  private readonly stack: number[] = []
  private readonly failed: Uint8Array | null

  constructor(
    private readonly program: Program,
    private readonly subject: string,
  ) {
    this.slots = new Array<number>(program.slots).fill(-1)
    const bits = program.memos * (subject.length + 1)
    this.failed = bits <= MOST_MEMO_BITS ? new Uint8Array(Math.ceil(bits / 8)) : null
  }

  /** Whether the subject matches, or undefined if that isn't known after this many steps in all. */
  runTo(steps: number): boolean | undefined {
    for (; this.steps < steps; this.steps++) {
      const instruction = this.program.instructions[this.at++]
      if (!instruction || instruction.op === 'match') return true
      if (!this.passes(instruction) && !this.backtrack()) return false
    }
    return undefined
  }

  get start(): number {
    return this.slots[0] ?? 0
  }

  /** What a group matched, or with no name the whole pattern. */
  text(group?: string): string {
    return this.captured(group === undefined ? 0 : (this.program.groups.get(group) ?? -2))
  }

  private captured(slot: number): string {
    const [start, end] = [this.slots[slot] ?? -1, this.slots[slot + 1] ?? -1]
    return start < 0 || end < 0 ? '' : this.subject.slice(start, end)
  }

  private passes(instruction: Instruction): boolean {
    const { position, subject, slots, stack } = this
    switch (instruction.op) {
      case 'byte':
        this.position += instruction.backward ? -1 : 1
        return this.holds(instruction.accepts, instruction.backward ? position - 1 : position)
      case 'fork':
        return this.fork(instruction)
      case 'jump':
        this.at = instruction.to
        return true
      case 'save':
      case 'clear':
        stack.push(RESTORE, instruction.slot, slots[instruction.slot] ?? -1)
        slots[instruction.slot] = instruction.op === 'save' ? position : -1
        return true
      case 'moved':
        return slots[instruction.slot] !== position
      case 'reference': {
        const text = this.captured(instruction.slot)
        this.steps += text.length >> 3
        this.position += instruction.backward ? -text.length : text.length
        return this.position >= 0 && subject.startsWith(text, Math.min(position, this.position))
      }
      case 'look':
        stack.push(LEAVE_LOOK, this.at - 1, position)
        return true
      case 'look-holds':
        return this.leaveLook()
      case 'start':
        return position === 0
      case 'end':
        return position === subject.length
      default: {
        const isBoundary = this.holds(WORD, position - 1) !== this.holds(WORD, position)
        return isBoundary === (instruction.op === 'boundary')
      }
    }
  }

  private holds(accepts: Uint8Array, index: number): boolean {
    if (index < 0 || index >= this.subject.length) return false
    return accepts[Math.min(this.subject.charCodeAt(index), WIDE)] === 1
  }

  private fork({ first, second, memo }: Fork): boolean {
    if (memo !== null && this.failed) {
      const bit = memo * (this.subject.length + 1) + this.position
      if ((this.failed[bit >> 3] ?? 0) & (1 << (bit & 7))) return false
      this.stack.push(REMEMBER, bit >> 3, 1 << (bit & 7))
    }
    this.stack.push(RESUME, second, this.position)
    this.at = first
    return true
  }

  /** Nothing backtracks into a look-around that has matched, but its captures can still be undone. */
  private leaveLook(): boolean {
    const { stack } = this
    let base = stack.length - 3
    while (stack[base] !== LEAVE_LOOK) base -= 3
    const { negated } = this.program.instructions[stack[base + 1] ?? 0] as Look
    this.position = stack[base + 2] ?? 0
    let kept = base
    for (let from = base + 3; from < stack.length; from += 3) {
      if (stack[from] !== RESTORE) continue
      for (let part = 0; part < 3; part++) stack[kept++] = stack[from + part] ?? 0
    }
    stack.length = kept
    return !negated
  }

  /** Goes back to the last path not yet tried. False if there is none. */
  private backtrack(): boolean {
    const { stack, failed } = this
    while (stack.length > 0) {
      const value = stack.pop() ?? 0
      const index = stack.pop() ?? 0
      const kind = stack.pop()
      if (kind === RESTORE) this.slots[index] = value
      else if (kind === REMEMBER && failed) failed[index] = (failed[index] ?? 0) | value
      else {
        const look = kind === LEAVE_LOOK ? (this.program.instructions[index] as Look) : null
        if (look && !look.negated) continue
        this.at = look ? look.after : index
        this.position = value
        return true
      }
    }
    return false
  }
}
