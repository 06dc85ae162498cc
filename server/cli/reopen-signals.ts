import type { Monitor } from '../monitor/monitor.ts'

/** Takes the signals that logrotate sends Apache. On a terminal, SIGHUP still means that it closed. */
export function reopenLogsOnSignal(monitor: Monitor): void {
  for (const signal of process.stdout.isTTY ? ['SIGUSR1'] : ['SIGUSR1', 'SIGHUP']) {
    process.on(signal, () => void monitor.traffic?.reopenLogs())
  }
}
