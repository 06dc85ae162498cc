import { readdirSync, readFileSync } from 'node:fs'
import type { ScriptState } from '../protocol/supervision.ts'

/** Ends the CGI scripts of a worker that has died. Each leads a process group, which ends with it. */
export function killScripts(scripts: Iterable<NonNullable<ScriptState>>): void {
  for (const script of scripts) {
    for (const pid of 'pid' in script ? [script.pid] : processesWith(script.variables)) {
      try {
        if (pid > 1) process.kill(-pid, 'SIGKILL')
      } catch {
        // It has ended, or leads no group.
      }
    }
  }
}

/** Finds a script whose worker died between starting it and saying so. */
function processesWith(variables: string[]): number[] {
  const holdsAll = (pid: string) => {
    const own = orElse('', () => readFileSync(`/proc/${pid}/environ`, 'utf8')).split('\0')
    return variables.length > 0 && variables.every((variable) => own.includes(variable))
  }
  const names = orElse([], () => readdirSync('/proc'))
  return names.filter((name) => /^\d+$/.test(name) && holdsAll(name)).map(Number)
}

function orElse<Value>(fallback: Value, read: () => Value): Value {
  try {
    return read()
  } catch {
    return fallback
  }
}
