import { useQuery } from '@tanstack/react-query'
import { api, read } from '../api/client.ts'

export function useExport() {
  return useQuery({
    queryKey: ['export'],
    queryFn: () => read(api.config.apache.$get({ query: {} })),
    gcTime: 0,
  })
}
