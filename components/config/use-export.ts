import { useQuery } from '@tanstack/react-query'
import { api, read } from '../api/client.ts'

export function useExport() {
  return useQuery({
    queryKey: ['export'],
    queryFn: async () => {
      const response = api.config.apache.$get({ query: {} })
      return { text: await read(response), etag: (await response).headers.get('ETag') ?? '*' }
    },
    gcTime: 0,
  })
}
