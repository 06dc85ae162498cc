// The control process's entry.

import { EventEmitter } from 'node:events'
import { version } from '../../deployment/version.ts'
import type { SupervisorLink } from '../../deployment/workers/pool.ts'
import { Peer, type Handlers } from '../../protocol/peer.ts'
import { joinSupervisor } from '../../protocol/supervision.ts'
import type { CallsFromControl, ControlCalls, Greeting } from '../../protocol/supervision.ts'
import { knownMigrations } from '../../store/migrate.ts'
import { keepForRollback, type Rollback } from '../../store/rollback.ts'
import { serial } from '../../model/serial.ts'
import type { ControlOptions } from '../serve.ts'
import { tuneV8 } from '../tune-v8.ts'
import { ControlServer } from './server.ts'

type Start = Parameters<ControlCalls['start']>[0]

function runControlProcess(): void {
  const migrations = knownMigrations()
  const inTurn = serial()
  let running: { server: ControlServer; params: Start } | null = null
  let rollback: Rollback | null = null

  async function start(params: Start): Promise<null> {
    await rollback?.putBack()
    rollback = null
    const { dataDir, options, occasion } = params
    const server = new ControlServer(supervisor, dataDir, options as ControlOptions)
    running = { server, params }
    await server.start(occasion)
    return null
  }

  async function stop(successor: Greeting | null): Promise<null> {
    if (!running) return null
    const { server, params } = running
    running = null
    await server.stop(successor !== null)
    if (!successor?.migrations.some((name) => !migrations.includes(name))) return null
    try {
      rollback = server.hasDatabase ? keepForRollback(params.dataDir) : null
      return null
    } catch (error) {
      await start({ ...params, occasion: 'resume' }).catch(() => process.exit(1))
      throw error
    }
  }

  const handlers: Handlers<ControlCalls> = {
    ...joinSupervisor('hostyard control', { version, migrations }),
    start: (params) => inTurn(() => start(params)),
    stop: ({ successor }) => inTurn(() => stop(successor)),
    acceptDashboard: (_, socket) => running?.server.acceptDashboard(socket) ?? null,
    notice: ({ body }) => void supervisor.events.emit('notice', body),
    workers: ({ pids }) => void supervisor.events.emit('workers', pids),
  }
  const supervisor: SupervisorLink = {
    peer: new Peer<CallsFromControl>(process, handlers),
    events: new EventEmitter(),
  }
  process.on('SIGTERM', () => void inTurn(() => stop(null)).finally(() => process.exit(0)))
}

tuneV8()
runControlProcess()
