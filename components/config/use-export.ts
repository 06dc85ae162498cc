import { useQuery } from '@tanstack/react-query'
import { api, read } from '../api/client.ts'

export function useExport() {
  return useQuery({
    queryKey: ['export'],
    queryFn: async () => {
      const response = api.config.apache.$get({ query: {} })
      const text = await read(response)
      return { text, revision: Number((await response).headers.get('ETag')?.replace(/\D/g, '')) }
    },
    gcTime: 0,
  })
}
