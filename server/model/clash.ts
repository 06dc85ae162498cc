import { z } from 'zod'

/** One line, or one site, that two people changed in different ways. A null text is one removed. */
export const clashSchema = z
  .object({
    /** Follows from the rest, so a choice can't settle a clash that its maker never saw. */
    id: z.string(),
    /** The site, and the sections that the line stands in, from the outside in. */
    place: z.array(z.string()),
    /** The field of the site that the line belongs to, if the site is still there on both sides. */
    field: z.string().optional(),
    base: z.string().nullable(),
    /** The side that is being merged in: the draft, the edit or the undo. */
    mine: z.string().nullable(),
    /** The side that is there already. */
    theirs: z.string().nullable(),
  })
  .meta({ id: 'Clash' })
export type Clash = z.infer<typeof clashSchema>

export type Side = 'mine' | 'theirs'

/** The side to keep, by a clash's id. `*` stands for every other clash. */
export const choicesSchema = z.record(z.string(), z.enum(['mine', 'theirs']))
export type Choices = z.infer<typeof choicesSchema>

/** The same, for a query string. */
export const choicesTextSchema = z
  .string()
  .regex(/^(?:[\w*]+:(?:mine|theirs)(?:,|$))*$/, 'Must be a list such as ID:mine,ID:theirs.')
  .describe('How to settle clashes, as ID:mine,ID:theirs. The id * stands for all the others.')

export function parseChoices(text = ''): Choices {
  const pairs = text.split(',').filter(Boolean)
  return Object.fromEntries(pairs.map((pair) => pair.split(':'))) as Choices
}

export function formatChoices(choices: Choices): string {
  return Object.entries(choices)
    .map((pair) => pair.join(':'))
    .join(',')
}
