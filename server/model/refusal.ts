import type { InputFault, Problem } from './problem.ts'

/** A request that can't be carried out, and that changed nothing. The message is fit to show. */
export class Refusal extends Error {
  constructor(
    readonly code: Problem['code'],
    message: string,
    readonly details: Pick<Problem, 'errors' | 'pins' | 'conflicts' | 'clashes'> = {},
  ) {
    super(message)
  }
}

export function notFound(what: string): Refusal {
  return new Refusal('not-found', `There is no ${what}.`)
}

const MOST_FAULTS = 100

export function invalid(faults: InputFault[]): Refusal {
  const detail = firstFew(faults.map(describeFault))
  return new Refusal('invalid', detail, { errors: faults.slice(0, MOST_FAULTS) })
}

/** Joins the first of these sentences, and counts the rest. */
export function firstFew(sentences: string[]): string {
  const rest = sentences.length > 3 ? [`And ${sentences.length - 3} more.`] : []
  const ended = sentences.slice(0, 3).map((text) => (/[.?]$/.test(text) ? text : `${text}.`))
  return [...ended, ...rest].join(' ')
}

function describeFault({ field, line, file, message }: InputFault): string {
  if (line !== undefined) return `${file ? `${file}, line` : 'Line'} ${line}: ${message}`
  const place = field ?? file
  return place ? `${place}: ${message}` : message
}
