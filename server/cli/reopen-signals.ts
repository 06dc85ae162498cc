import type { Control } from '../control/control.ts'

/** Takes the signals that logrotate sends Apache. On a terminal, SIGHUP still means that it closed. */
export function reopenLogsOnSignal(control: Control): void {
  for (const signal of process.stdout.isTTY ? ['SIGUSR1'] : ['SIGUSR1', 'SIGHUP']) {
    process.on(signal, () => void control.deployment?.monitor?.reopenLogs())
  }
}
