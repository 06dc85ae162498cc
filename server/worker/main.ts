import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { keepPairs } from '../routing/tls/last-good-pairs.ts'
import { replyFor, replyTo, tell } from './channel.ts'
import { loansTopic, takeLoans } from './lent-files.ts'
import { ListenerSet } from './listeners/listener-set.ts'
import {
  environmentTopic,
  type BindFailure,
  type Command,
  type ControlMessage,
} from './messages.ts'
import { errorLineTopic, runAs, runAsTopic } from './run-as.ts'
import { createContext, type WorkerContext } from './context.ts'

const DRAIN_LIMIT_MS = 10_000
const FLUSH_LIMIT_MS = 1000

let running: { worker: WorkerContext; listeners: ListenerSet } | undefined
let leaving = false

async function obey(command: Command): Promise<void> {
  if (command.type === 'start') {
    const worker = createContext(command.settings, command.config, command.environment)
    running = { worker, listeners: new ListenerSet(worker) }
    void keepPairs(worker.table, worker.environment, command.config.vhosts)
  }
  if (!running) throw new Error(`A worker was told to ${command.type} before it had started.`)
  const { worker, listeners } = running
  let failures: BindFailure[] = []
  if (command.type === 'listen') failures = await listeners.listenOn(command.sockets)
  if (command.type === 'swap') {
    worker.table.apply(command.change)
    void keepPairs(worker.table, worker.environment, command.change.put)
    if (command.change.listeners) listeners.followTable()
  }
  const reply = command.type === 'ask' ? replyFor(command.topic, command.sent, worker) : undefined
  tell({ type: 'done', sockets: listeners.addresses(), failures, reply })
}

async function leave(): Promise<void> {
  if (leaving) return
  leaving = true
  if (!running) process.exit(0)
  const { worker, listeners } = running
  const drained = listeners.shutDown()
  tell({ type: 'leaving' })
  await Promise.race([drained, sleep(DRAIN_LIMIT_MS)])
  // A response is logged when its connection closes.
  await listeners.cutOff()
  const flushed = worker.records.flush()
  await Promise.race([flushed, sleep(FLUSH_LIMIT_MS)])
  process.exit(0)
}

// Optimising undici's WebAssembly would take 30 MB at the first proxied request, and gain about 1%.
setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-tier-up')
// By default the heap may grow fourfold between collections, which many sites fill with garbage.
setFlagsFromString('--heap-growing-percent=25')

replyTo(environmentTopic, (change, { environment }) => void Object.assign(environment.data, change))
replyTo(loansTopic, takeLoans)
replyTo(runAsTopic, (user, { dataDir }) => runAs(user, dataDir))
replyTo(errorLineTopic, (message, { errorLog }) => errorLog.add(message))
process.title = 'hostyard worker'
process.on('message', (message: ControlMessage) => {
  if (message.type === 'stop') void leave()
  else if (!leaving) void obey(message)
})
process.on('SIGTERM', () => void leave())
// Ctrl-C reaches the whole process group, and the control process then stops its workers itself.
process.on('SIGINT', () => {})
// A service manager may send the signals that reopen logs to every process.
for (const signal of ['SIGUSR1', 'SIGHUP']) process.on(signal, () => {})
process.on('uncaughtExceptionMonitor', (error) => {
  running?.worker.errorLog.add(`A worker crashed: ${error.stack ?? error.message}`)
})
process.on('exit', () => {
  running?.worker.records.flushSync()
})
// A full disk under a redirected standard error must not end the worker.
process.stderr.on('error', () => {})
tell({ type: 'loaded' })
