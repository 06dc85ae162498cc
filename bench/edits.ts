import { setTimeout as sleep } from 'node:timers/promises'
import { firstAnswer } from './check.ts'
import { timed } from './results.ts'
import type { Entrant } from './session.ts'

const editCounts = new WeakMap<Entrant, number>()

/** Gives the middle site another root, and times that up to the first answer from it. */
export async function timeEdit(entrant: Entrant): Promise<number> {
  const { fixture, port, pid, prepared } = entrant
  const count = editCounts.get(entrant) ?? 0
  editCounts.set(entrant, count + 1)
  const moved = { site: fixture.count >> 1, owner: 1 + (count % 2) }
  const apply = await prepared.stage?.(moved)
  if (!apply) throw new Error('This server takes no edits.')
  return timed(async () => {
    await apply(pid)
    await firstAnswer({ port, fixture: { ...fixture, moved } }, moved.site)
  })
}

/** Makes an edit each second while `load` runs, or one after another if they take longer. */
export async function whileEditing<T>(entrant: Entrant, load: Promise<T>): Promise<[T, number]> {
  let isLoaded = true
  async function edit() {
    let edits = 0
    for (; isLoaded; edits++) await Promise.all([timeEdit(entrant), sleep(1000)])
    return edits
  }
  return Promise.all([load.finally(() => (isLoaded = false)), edit()])
}

/** Records the time from the start of the process to its last site's first answer. */
export async function recordStart(entrant: Entrant): Promise<void> {
  await firstAnswer(entrant, entrant.fixture.count - 1)
  entrant.record('Start, ms', performance.now() - entrant.startedAt)
}
