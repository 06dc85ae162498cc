import { Worker, type WorkerOptions } from 'node:worker_threads'

/**
 * Starts a thread. A built process holds the thread's `code`, since it reads nothing from a package that
 * may have been replaced. Run from the source, it loads the module `name` beside the URL `beside`.
 */
export function startThread(
  { name, beside, code }: { name: string; beside: string; code: () => string },
  options: WorkerOptions = {},
): Worker {
  const start = (text: string) => new Worker(text, { execArgv: [], ...options, eval: true })
  if (!beside.endsWith('.ts')) return start(code())
  // A thread doesn't inherit the loader that runs the source.
  const [loader, entry] = [import.meta.resolve('tsx/esm/api'), new URL(`${name}.ts`, beside)].map(
    (one) => JSON.stringify(one),
  )
  return start(`import(${loader}).then((tsx) => (tsx.register(), import(${entry})))`)
}
