import { useQueryClient } from '@tanstack/react-query'
import { useEffect, useState } from 'react'

const RECONNECT_MS = 2000

/** Fetches every query again when the server reports a change. Returns false while cut off. */
export function useLiveUpdates(): boolean {
  const client = useQueryClient()
  const [connected, setConnected] = useState(true)
  useEffect(() => {
    let events: EventSource | undefined
    let timer: ReturnType<typeof setTimeout> | undefined

    function disconnect() {
      clearTimeout(timer)
      events?.close()
    }

    // A browser has six connections to a server for all its tabs, so a hidden tab gives its own up.
    function connect() {
      disconnect()
      if (document.hidden) return
      events = new EventSource('/api/v1/events')
      events.onmessage = () => {
        setConnected(true)
        clearTimeout(timer)
        timer = setTimeout(() => void client.invalidateQueries(), 50)
      }
      events.onerror = () => {
        disconnect()
        setConnected(false)
        void client.invalidateQueries({ queryKey: ['session'] })
        timer = setTimeout(connect, RECONNECT_MS)
      }
    }

    connect()
    document.addEventListener('visibilitychange', connect)
    return () => {
      document.removeEventListener('visibilitychange', connect)
      disconnect()
    }
  }, [client])
  return connected
}
