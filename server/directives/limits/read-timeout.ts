import { MANY, parseChoice, SERVER } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Family } from '../family.ts'
import { setting } from '../settings.ts'

/** How long one stage of a request may take to arrive, in milliseconds. */
export interface ReadLimit {
  first: number
  /** What each byte that arrives adds. */
  perByte: number
  most: number
}

const STAGES = ['handshake', 'header', 'body'] as const
type Stage = (typeof STAGES)[number]

export const readLimits = {
  handshake: setting<ReadLimit>({ first: 20_000, perByte: 0, most: Infinity }),
  header: setting<ReadLimit>({ first: 20_000, perByte: 2, most: 40_000 }),
  body: setting<ReadLimit>({ first: 20_000, perByte: 2, most: Infinity }),
}

function parseStage(word: string): [Stage, ReadLimit] {
  const [, stage, first, most, rate] =
    /^(\w+)=(\d+)(?:-(\d+))?(?:,minrate=(\d+))?$/i.exec(word) ?? []
  if (first === undefined) {
    throw new InvalidDirective(
      `"${word}" must be a stage and its time, such as header=20-40,MinRate=500.`,
    )
  }
  if (rate !== undefined && Number(rate) === 0) {
    throw new InvalidDirective('MinRate must be more than 0.')
  }
  if (most !== undefined && rate === undefined) {
    throw new InvalidDirective(`"${word}" has a range of times, which needs MinRate.`)
  }
  if (Number(most) > 0 && Number(most) <= Number(first)) {
    throw new InvalidDirective(`In "${word}", the longest time must be more than the first.`)
  }
  const limit = {
    first: Number(first) * 1000 || Infinity,
    perByte: rate === undefined ? 0 : 1000 / Number(rate),
    most: Number(first) === 0 ? Infinity : Number(most) * 1000 || Infinity,
  }
  return [parseChoice(stage, STAGES), limit]
}

export const readTimeout: Family = {
  module: 'mod_reqtimeout',
  directives: [
    {
      name: 'RequestReadTimeout',
      ...SERVER,
      syntax: 'handshake|header|body=seconds[-most][,MinRate=bytes] …',
      help: "How long a request may take to arrive. The primary's value holds for its address.",
      args: MANY,
      compile(words, { settings }) {
        for (const [stage, limit] of words.map(parseStage)) settings.set(readLimits[stage], limit)
      },
    },
  ],
}
