import { keepPreviousData, skipToken, useQuery } from '@tanstack/react-query'
import type { TraceRequest } from '../../server/model/trace.ts'
import { api, read } from '../api/client.ts'

export function useTrace(
  request: TraceRequest | null,
  options: { follow?: boolean; draftId?: string } = {},
) {
  return useQuery({
    queryKey: ['trace', request, options],
    queryFn: request
      ? ({ signal }) =>
          read(api.trace.$post({ json: { request, ...options } }, { init: { signal } }))
      : skipToken,
    placeholderData: request ? keepPreviousData : undefined,
  })
}
