import { useQuery } from '@tanstack/react-query'
import { api, read } from '../api/client.ts'

export const certificateRoute = api.certificates[':id']
export const authorityRoute = api['certificate-authority']

export function useCertificates() {
  return useQuery({
    queryKey: ['certificates'],
    queryFn: async () => (await read(api.certificates.$get())).items,
  })
}

export function useAuthority() {
  return useQuery({
    queryKey: ['certificate-authority'],
    queryFn: () => read(authorityRoute.$get()),
  })
}
