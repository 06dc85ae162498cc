// What a worker starts from, with no help from the control process or the database. One file holds
// the config on its first line and a later edit on each further one. The other holds the last value of
// each shared topic.

import { closeSync, constants, mkdirSync, openSync, readFileSync, renameSync } from 'node:fs'
import { rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { WORKER_FORMAT, type Revised, type Swap } from './workers.ts'

export const SNAPSHOT_FOLDER = 'snapshot'

/** Edits are folded in once they outweigh both the config and this, so each costs its own size. */
const LEAST_ROOM = 1024 * 1024

export type SharedValues = Record<string, unknown>

export interface Snapshot extends Revised {
  shared: SharedValues
}

const configFile = (dataDir: string) =>
  join(dataDir, SNAPSHOT_FOLDER, `config.v${WORKER_FORMAT}.jsonl`)
const sharedFile = (dataDir: string) =>
  join(dataDir, SNAPSHOT_FOLDER, `shared.v${WORKER_FORMAT}.json`)

/** Null if there is none that can be read. */
export function readSnapshot(dataDir: string): Snapshot | null {
  try {
    // What follows the last newline is an edit that a crash or a full disk has cut short.
    const [first = '', ...edits] = readFileSync(configFile(dataDir), 'utf8')
      .split('\n')
      .slice(0, -1)
    const shared = readSharedValues(dataDir)
    return shared && { ...withEdits(JSON.parse(first) as Revised, edits), shared }
  } catch {
    return null
  }
}

export function readSharedValues(dataDir: string): SharedValues | null {
  return attempt(() => JSON.parse(readFileSync(sharedFile(dataDir), 'utf8')) as SharedValues)
}

function withEdits({ revision, config }: Revised, lines: string[]): Revised {
  let { listeners, main } = config
  const vhosts = new Map(config.vhosts.map((vhost) => [vhost.id, vhost]))
  for (const line of lines) {
    const edit = attempt(() => JSON.parse(line) as Swap)
    if (edit?.from !== revision) break
    revision = edit.revision
    listeners = edit.change.listeners ?? listeners
    main = edit.change.main ?? main
    for (const id of edit.change.remove) vhosts.delete(id)
    for (const vhost of edit.change.put) vhosts.set(vhost.id, vhost)
  }
  const inOrder = [...vhosts.values()].sort((a, b) => a.position - b.position)
  return { revision, config: { listeners, main, vhosts: inOrder } }
}

function attempt<Result>(work: () => Result): Result | null {
  try {
    return work()
  } catch {
    return null
  }
}

/** Its methods throw the system's error. Only one process may write a snapshot at a time. */
export class SnapshotWriter {
  /** How much more may be appended. */
  private room = 0

  constructor(private readonly dataDir: string) {}

  writeConfig(revised: Revised): void {
    const line = `${JSON.stringify(revised)}\n`
    this.room = 0
    replace(configFile(this.dataDir), line)
    this.room = Math.max(line.length, LEAST_ROOM)
  }

  /** An edit isn't flushed to the disk: after a power cut, the database has it. */
  append(edit: Swap, whole: () => Revised): void {
    const line = `${JSON.stringify(edit)}\n`
    this.room -= line.length
    const flags = constants.O_WRONLY | constants.O_APPEND
    const file = this.room < 0 ? null : attempt(() => openSync(configFile(this.dataDir), flags))
    if (file === null) return this.writeConfig(whole())
    try {
      writeFileSync(file, line)
    } finally {
      closeSync(file)
    }
  }

  writeShared(values: SharedValues): void {
    replace(sharedFile(this.dataDir), JSON.stringify(values))
  }
}

function replace(file: string, text: string): void {
  const unfinished = `${file}.new`
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  try {
    writeFileSync(unfinished, text, { mode: 0o600, flush: true })
    renameSync(unfinished, file)
  } finally {
    rmSync(unfinished, { force: true })
  }
}
