import { useQueryClient } from '@tanstack/react-query'
import { useEffect, useState } from 'react'
import type { ChangeEvent } from '../../server/model/status.ts'
import { refetchTopics, type Topic } from './query-keys.ts'

const RECONNECT_MS = 2000
const BATCH_MS = 50

/** Fetches a topic's queries again when the server announces it. Returns false while cut off. */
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
      // Anything may have changed before this connection, so its first batch outdates everything.
      let topics: Topic[] | undefined
      events.onmessage = ({ data }: MessageEvent<string>) => {
        setConnected(true)
        topics?.push((JSON.parse(data) as ChangeEvent).topic)
        clearTimeout(timer)
        timer = setTimeout(() => {
          refetchTopics(client, topics)
          topics = []
        }, BATCH_MS)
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
