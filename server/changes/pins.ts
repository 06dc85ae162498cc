import { checkPins } from '../analysis/pins.ts'
import type { ConfigChange } from '../model/config.ts'
import { newId } from '../model/id.ts'
import { pinnedUrl, type Pin, type PinResult } from '../model/pin.ts'
import type { PreviewRequest } from '../model/preview.ts'
import { answerFor } from '../routing/preview.ts'
import type { RoutingTable } from '../routing/table.ts'
import { deletePin, listPins, savePin } from '../store/pins.ts'
import type { Control } from '../control/control.ts'
import { notFound } from '../model/refusal.ts'

export async function testPins(control: Control, table: RoutingTable): Promise<PinResult[]> {
  return checkPins(table, await listPins(control.database), control.surroundings().files)
}

/** A pin that is broken already stops only a change that would alter its answer again. */
export async function pinsBrokenBy(control: Control, change: ConfigChange): Promise<PinResult[]> {
  const pins = await listPins(control.database)
  if (pins.length === 0) return []
  const { files } = control.surroundings()
  const failing = (await checkPins(control.stored.after(change), pins, files)).filter(
    ({ holds }) => !holds,
  )
  const newAnswers = failing.map(({ pin, actual }) => ({ ...pin, answer: actual }))
  const alreadySo = await checkPins(control.stored.table, newAnswers, files)
  return failing.filter((_, index) => !alreadySo[index]?.holds)
}

export function createPin(control: Control, request: PreviewRequest, name?: string): Promise<Pin> {
  return control.inTurn(() =>
    keepAnswer(control, { id: newId(), name: name || nameFor(request), request }),
  )
}

export function updatePin(control: Control, id: string): Promise<Pin> {
  return control.inTurn(async () => {
    const pin = (await listPins(control.database)).find((one) => one.id === id)
    if (!pin) throw notFound(`pin with the id ${id}`)
    return keepAnswer(control, pin)
  })
}

export async function removePin(control: Control, id: string): Promise<void> {
  if (!(await deletePin(control.database, id))) throw notFound(`pin with the id ${id}`)
  control.announce('pins')
}

async function keepAnswer(control: Control, unanswered: Omit<Pin, 'answer'>): Promise<Pin> {
  const { files } = control.surroundings()
  const answer = await answerFor(control.stored.table, unanswered.request, files)
  const pin = { ...unanswered, answer }
  await savePin(control.database, pin)
  control.announce('pins')
  return pin
}

function nameFor(request: PreviewRequest): string {
  return pinnedUrl(request, 200).replace(/[\p{Cc}\u2028\u2029]/gu, '?')
}
