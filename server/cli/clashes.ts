import { Option } from 'commander'
import { ApiError } from '../api/client.ts'
import type { Clash } from '../model/clash.ts'
import { CommandError } from './command-error.ts'
import { indented } from './output.ts'

/** `sides` says what mine and theirs are for this command. */
export function chooseOption(sides: string): Option {
  const help = `settle clashes, as ID:mine,ID:theirs, or all by one word: ${sides}`
  return new Option('--choose <choices>', help).argParser((text) =>
    text === 'mine' || text === 'theirs' ? `*:${text}` : text,
  )
}

export function clashLines({ id, place, base, mine, theirs }: Clash): string[] {
  const side = (name: string, text: string | null) =>
    (text ?? '(none)').split('\n').map((line, index) => (index ? '' : name).padEnd(8) + line)
  const sides = [...side('was', base), ...side('mine', mine), ...side('theirs', theirs)]
  return [`Clash ${id}, in ${place.join(' > ')}`, ...indented(sides)]
}

/** Turns a refusal for clashes into an error that shows both sides of each. */
export function showClashes(error: unknown): never {
  const clashes = error instanceof ApiError ? error.problem.clashes : undefined
  if (!clashes) throw error
  const way = 'Settle each with --choose ID:mine,ID:theirs, or all with --choose mine or theirs.'
  const cause = 'The same lines were changed on both sides. Nothing was changed.'
  throw new CommandError([cause, ...clashes.flatMap(clashLines), way].join('\n'))
}
