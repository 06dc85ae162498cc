import type { Delivery } from '../delivery.ts'

const PATIENCE_MS = 1000

export interface ClientWatch {
  /** Aborted when the client leaves. */
  signal: AbortSignal
  /** Says that the script has written something. */
  progress(): void
  stop(): void
}

/**
 * In HTTP/1, a client that has gone looks like one that has only closed its sending side, until a
 * write fails. So such a client counts as gone once the script has been silent for a moment.
 */
export function watchClient({ connection, request, response }: Delivery): ClientWatch {
  const controller = new AbortController()
  const socket = request.version === '2.0' ? null : connection.socket
  let timer: NodeJS.Timeout | undefined
  const left = () => controller.abort()
  const startTimer = () => {
    timer = setTimeout(() => (response.writableNeedDrain ? timer?.refresh() : left()), PATIENCE_MS)
  }
  response.on('close', left)
  if (socket?.readableEnded) startTimer()
  else socket?.on('end', startTimer)
  return {
    signal: controller.signal,
    progress: () => void timer?.refresh(),
    stop() {
      clearTimeout(timer)
      response.off('close', left)
      socket?.off('end', startTimer)
    },
  }
}
