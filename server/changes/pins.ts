import { sizeOf } from '../analysis/budget.ts'
import { brokenPins, pinsAffected } from '../analysis/pins.ts'
import type { ConfigChange } from '../model/config.ts'
import { newId } from '../model/id.ts'
import { pinnedUrl, type Pin, type PinResult } from '../model/pin.ts'
import type { PreviewRequest } from '../model/preview.ts'
import { answerFor } from '../routing/preview.ts'
import { deletePin, listPins, savePin } from '../store/pins.ts'
import { LIGHT_DIRECTIVES } from './analyzer/analyzer.ts'
import type { Changes } from './changes.ts'
import { notFound } from '../model/refusal.ts'

/** Up to this many, running pins takes less than starting the analyzer's thread. */
const FEW_PINS = 50

/** Runs every pin on the stored config, or on what a change makes of it. */
export async function testPins(changes: Changes, change?: ConfigChange): Promise<PinResult[]> {
  const pins = await listPins(changes.database)
  return pins.length === 0 ? [] : changes.analyzer.run('testPins', { change, pins })
}

/** Runs only the pins that the change can affect. The caller must hold the turn. */
export async function pinsBrokenBy(changes: Changes, change: ConfigChange): Promise<PinResult[]> {
  const all = await listPins(changes.database)
  if (all.length === 0) return []
  const { table } = changes.stored
  const after = changes.stored.after(change)
  const { direct, byPrimary } = await pinsAffected(table, after, change, all)
  const affected = new Set([...direct, ...byPrimary])
  if (affected.size === 0) return []
  const pins = all.filter((pin) => affected.has(pin))
  const servers = [
    after.main,
    ...change.put,
    ...pins.map(({ answer }) => table.vhost(answer.vhost?.id ?? '')),
  ]
  const isLight =
    pins.length <= FEW_PINS &&
    servers.every((one) => sizeOf(one?.directives ?? []) <= LIGHT_DIRECTIVES)
  return isLight
    ? brokenPins(table, after, change, pins, changes.surroundings())
    : changes.analyzer.run('brokenPins', { change, pins })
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
