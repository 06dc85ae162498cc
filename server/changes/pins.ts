import { checkPins } from '../analysis/pins.ts'
import type { ConfigChange } from '../model/config.ts'
import { newId } from '../model/id.ts'
import { pinnedUrl, type Pin, type PinResult } from '../model/pin.ts'
import type { PreviewRequest } from '../model/preview.ts'
import { answerFor } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { deletePin, listPins, savePin } from '../store/pins.ts'
import type { Changes } from './changes.ts'
import { notFound } from '../model/refusal.ts'

export async function testPins(changes: Changes, table: RoutingTable): Promise<PinResult[]> {
  return checkPins(table, await listPins(changes.database), changes.surroundings())
}

/** A pin that is broken already stops only a change that would alter its answer again. */
export async function pinsBrokenBy(changes: Changes, change: ConfigChange): Promise<PinResult[]> {
  const pins = await listPins(changes.database)
  if (pins.length === 0) return []
  const around = changes.surroundings()
  const failing = (await checkPins(changes.stored.after(change), pins, around)).filter(
    ({ holds }) => !holds,
  )
  const newAnswers = failing.map(({ pin, actual }) => ({ ...pin, answer: actual }))
  const alreadySo = await checkPins(changes.stored.table, newAnswers, around)
  return failing.filter((_, index) => !alreadySo[index]?.holds)
}

export function createPin(changes: Changes, request: PreviewRequest, name?: string): Promise<Pin> {
  return changes.inTurn(() =>
    keepAnswer(changes, { id: newId(), name: name || nameFor(request), request }),
  )
}

export function updatePin(changes: Changes, id: string): Promise<Pin> {
  return changes.inTurn(async () => {
    const pin = (await listPins(changes.database)).find((one) => one.id === id)
    if (!pin) throw notFound(`pin with the id ${id}`)
    return keepAnswer(changes, pin)
  })
}

export async function removePin(changes: Changes, id: string): Promise<void> {
  if (!(await deletePin(changes.database, id))) throw notFound(`pin with the id ${id}`)
  changes.announcer.announce('pins')
}

async function keepAnswer(changes: Changes, unanswered: Omit<Pin, 'answer'>): Promise<Pin> {
  const around = changes.surroundings()
  const answer = await answerFor(changes.stored.table, unanswered.request, around)
  const pin = { ...unanswered, answer }
  await savePin(changes.database, pin)
  changes.announcer.announce('pins')
  return pin
}

function nameFor(request: PreviewRequest): string {
  return pinnedUrl(request, 200).replace(/[\p{Cc}\u2028\u2029]/gu, '?')
}
