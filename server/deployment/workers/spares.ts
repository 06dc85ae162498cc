import { WorkerProcess } from './worker-process.ts'

const spares: WorkerProcess[] = []

/** Starts workers before there is a pool, so that they load while the store opens. */
export function forkSpares(count: number): void {
  while (spares.length < count) spares.push(new WorkerProcess())
}

export function nextWorker(): WorkerProcess {
  return spares.shift() ?? new WorkerProcess()
}

/** Ends those that no pool has taken. */
export async function stopSpares(): Promise<void> {
  await Promise.all(spares.splice(0).map((worker) => worker.stop()))
}
