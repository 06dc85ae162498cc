// A worker's entry.

import { setFlagsFromString } from 'node:v8'
import { Peer, type Handlers } from '../protocol/peer.ts'
import { joinSupervisor, type CallsFromWorker, type WorkerCalls } from '../protocol/supervision.ts'
import type { WorkerStart } from '../protocol/workers.ts'
import { RunningWorker } from './running-worker.ts'

function runWorkerProcess(): void {
  let running: RunningWorker | undefined
  const started = () => {
    if (running) return running
    throw new Error('A worker got a call before it had started.')
  }
  const leave = (hurry: boolean) => {
    void Promise.resolve(running?.leave(hurry)).finally(() => process.exit(0))
  }
  const handlers: Handlers<WorkerCalls> = {
    ...joinSupervisor('hostyard worker', null),
    start({ body }) {
      running = new RunningWorker(JSON.parse(body) as WorkerStart, supervisor)
      return null
    },
    accept: (socket, handle) => started().listeners.accept(socket, handle),
    release: (socket) => started().listeners.release(socket),
    ask: ({ body }) => started().channel.answer(body),
    log: ({ message }) => running?.context.errorLog.add(message),
    flushLogs: () => running?.context.records.reopen(),
    leave: ({ hurry }) => leave(hurry),
  }
  const supervisor = new Peer<CallsFromWorker>(process, handlers)
  process.on('SIGTERM', () => {
    leave(true)
    supervisor.tell('leaving', null)
  })
  process.on('uncaughtExceptionMonitor', (error) => {
    running?.context.errorLog.add(`A worker crashed: ${error.stack ?? error.message}`)
  })
  process.on('exit', () => running?.context.records.flushSync())
}

// Optimising undici's WebAssembly would take 30 MB at the first proxied request, and gain about 1%.
setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-tier-up')
// By default the heap may grow fourfold between collections, which many sites fill with garbage.
setFlagsFromString('--heap-growing-percent=25')
runWorkerProcess()
