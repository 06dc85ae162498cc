import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { useMemo, useState } from 'react'
import { bracketed, parseListenAddress, parseVhostAddress } from '../../server/model/address.ts'
import { isWildcard, parseServerName } from '../../server/model/host-name.ts'
import { readHttps } from '../../server/model/https-switch.ts'
import { api, read } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { useDebounced } from '../ui/use-debounced.ts'
import { useEditor } from './editor-context.ts'
import { useMayAsk } from './use-may-ask.ts'

/** An origin that should reach what is being edited, and the IP to send it to if one is named. */
function useOwnOrigin() {
  const { fields } = useEditor()
  const listener = parseListenAddress(useStatus().data?.listeners[0]?.address ?? '')
  const address = parseVhostAddress(fields.addresses[0] ?? '')
  const ip = address && address.ip !== '*' ? address.ip : undefined
  const port = address && address.port !== '*' ? address.port : (listener?.port ?? 80)
  const name = [fields.serverName, ...fields.serverAliases].find((one) => one && !isWildcard(one))
  const host = name ? parseServerName(name).name : bracketed(ip ?? '127.0.0.1')
  const https = readHttps(fields)
  if (https) return { ip, origin: `https://${host}${https.port === 443 ? '' : `:${https.port}`}` }
  return { ip, origin: `http://${host}${port === 80 ? '' : `:${port}`}` }
}

/** Previews a path or a whole URL against the unsaved edit. */
export function useTrialRequest(headers?: Record<string, string>) {
  const { edits } = useEditor()
  const [typed, setTyped] = useState('/')
  const { ip, origin } = useOwnOrigin()
  const own = typed === '' || typed.startsWith('/')
  const json = useDebounced(
    useMemo(
      () => ({
        edits,
        request: own ? { url: origin + typed, ip, headers } : { url: typed, headers },
      }),
      [edits, own, origin, typed, ip, headers],
    ),
    300,
  )
  const query = useQuery({
    queryKey: ['trial-request', json],
    queryFn: async () => (await read(api.trace.$post({ json }))).hops[0] ?? null,
    enabled: useMayAsk(json.edits === edits),
    placeholderData: keepPreviousData,
    gcTime: 0,
  })
  return { typed, setTyped, hop: query.data, error: query.error }
}
