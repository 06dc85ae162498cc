import { spawn, type ChildProcessWithoutNullStreams as Child } from 'node:child_process'
import { once } from 'node:events'
import { dirname } from 'node:path'
import { toText } from '../../directives/bytes.ts'
import type { Runner } from '../../directives/scripts/script.ts'
import { errorCode } from '../../model/error-code.ts'
import type { Peer } from '../../protocol/peer.ts'
import type { CallsFromWorker, ScriptState } from '../../protocol/supervision.ts'
import { ScriptFailure, type Job } from './job.ts'
import { Slots } from './slots.ts'

type CgiRunner = Extract<Runner, { kind: 'cgi' }>

const GRACE_MS = 3000
/** No two requests in progress have all of these alike, unless they share an HTTP/2 connection. */
const IDENTIFYING = ['GATEWAY_INTERFACE', 'SCRIPT_FILENAME', 'REMOTE_ADDR', 'REMOTE_PORT']
const CAUSES: Record<string, string | undefined> = {
  ENOENT: "the interpreter on its first line doesn't exist",
  EACCES: "its user isn't allowed to run it",
}

/** The CGI scripts that one worker runs. */
export class CgiScripts {
  readonly slots = new Slots()
  readonly running = new Set<Child>()
  private lastId = 0

  constructor(private readonly supervisor: Peer<CallsFromWorker>) {
    process.on('exit', () => this.running.forEach((child) => signalGroup(child, 'SIGKILL')))
  }

  /** The supervisor hears of each script, to end it if this worker is killed. */
  start({ file, args, limits }: CgiRunner, { variables }: Job): Child {
    const env = Object.fromEntries(
      [...variables].map(([name, value]) => [name.replace(/^\d|\W/g, '_'), toText(value)]),
    )
    const id = ++this.lastId
    const report = (state: ScriptState) => this.supervisor.tell('script', { id, state })
    report({ variables: IDENTIFYING.map((name) => `${name}=${env[name]}`) })
    let child: Child | undefined
    try {
      child = spawn(file, args, { cwd: dirname(file), env, detached: true, ...limits.user })
      return child.on('close', () => report(null))
    } finally {
      report(child?.pid === undefined ? null : { pid: child.pid })
    }
  }
}

/** Each script leads a process group, so that what it has started ends with it. */
function signalGroup({ pid }: Child, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(-pid, signal)
  } catch {
    // The group has ended already.
  }
}

/** Holds a script to its time limit, and its slot until it has ended. Gives a way to end it early. */
function supervise(
  child: Child,
  { file, limits }: CgiRunner,
  { running, slots }: CgiScripts,
): (why?: Error) => void {
  let killing: NodeJS.Timeout | undefined
  const end = (why?: Error) => {
    if (!running.has(child) || killing) return
    signalGroup(child, 'SIGTERM')
    killing = setTimeout(() => {
      signalGroup(child, 'SIGKILL')
      child.stderr.destroy()
    }, GRACE_MS)
    child.stdout.destroy(why)
  }
  const late = `${file} was ended after ${limits.time / 1000} s. See --cgi-timeout.`
  const timer = setTimeout(() => end(new ScriptFailure(504, late)), limits.time)
  running.add(child)
  child.on('close', () => {
    clearTimeout(timer)
    running.delete(child)
    slots.release()
  })
  return end
}

function cannotStart(file: string, error: unknown): ScriptFailure {
  const cause = CAUSES[errorCode(error)] ?? (error as Error).message
  return new ScriptFailure(500, `Can't run ${file}: ${cause}.`)
}

export async function* runCgi(
  runner: CgiRunner,
  job: Job,
  scripts: CgiScripts,
): AsyncGenerator<Buffer> {
  const { file, limits } = runner
  const { slots } = scripts
  if (!(await slots.take(limits.concurrency))) {
    const reason = `${file} had no turn: ${limits.concurrency} scripts are running. See --cgi-limit.`
    throw new ScriptFailure(503, reason)
  }
  let child: Child
  try {
    job.signal.throwIfAborted()
    child = scripts.start(runner, job)
    await once(child, 'spawn')
  } catch (error) {
    slots.release()
    throw cannotStart(file, error)
  }
  const end = supervise(child, runner, scripts)
  const cancel = () => end()
  job.signal.addEventListener('abort', cancel)
  child.stderr.on('data', job.log)
  // A script need not read its input.
  child.stdin.on('error', () => {})
  if (job.body) job.body.on('error', end).pipe(child.stdin)
  else child.stdin.end()
  try {
    yield* child.stdout as AsyncIterable<Buffer>
  } finally {
    job.signal.removeEventListener('abort', cancel)
    // One that has closed its output may work on, until its time is up.
    if (!child.stdout.readableEnded) end()
  }
}
