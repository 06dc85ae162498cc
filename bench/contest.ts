import type { Entry, Results } from './results.ts'
import type { Contender } from './servers/contender.ts'
import { newEntry, type Session, type Workload } from './session.ts'

interface Player {
  label: string
  entry: Entry
  turns: AsyncGenerator<void>
}

function fail(label: string, entry: Entry, error: unknown): void {
  entry.error = error instanceof Error ? error.message : String(error)
  console.error(`${label} failed: ${entry.error}`)
  process.exitCode = 1
}

async function enter(workload: Workload, field: Contender[], session: Session, results: Results) {
  const invited = field.filter(({ name }) => workload.servers?.includes(name) ?? true)
  const players: Player[] = []
  if (invited.length === 0) return players
  try {
    const fixture = await workload.setUp(session)
    for (const contender of invited.filter((one) => !one.lacks?.(fixture))) {
      const entry = newEntry(results, workload.name, contender.name)
      const turns = workload.measure(contender, await session.seat(fixture, entry), session)
      players.push({ label: `${workload.name}: ${contender.name}`, entry, turns })
    }
  } catch (error) {
    for (const { name } of invited) {
      fail(`${workload.name}: ${name}`, newEntry(results, workload.name, name), error)
    }
  }
  return players
}

/**
 * Gives the servers one turn after another, so that a busy moment of the machine falls on all
 * alike. One that fails drops out, and the rest go on.
 */
export async function contest(
  workloads: Workload[],
  field: Contender[],
  session: Session,
  results: Results,
): Promise<void> {
  const queue: Player[] = []
  for (const workload of workloads) queue.push(...(await enter(workload, field, session, results)))
  for (let player = queue.shift(); player; player = queue.shift()) {
    try {
      if (!(await player.turns.next()).done) queue.push(player)
    } catch (error) {
      fail(player.label, player.entry, error)
    }
  }
}
