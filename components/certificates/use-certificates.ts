import { useQuery } from '@tanstack/react-query'
import type { CertificatePlan } from '../../server/model/certificate.ts'
import { api, read } from '../api/client.ts'

export const certificateRoute = api.certificates[':id']
export const authorityRoute = api['certificate-authority']

/** With `planned`, also those that wait for an edit to be applied. */
export function useCertificates({ planned = false } = {}) {
  return useQuery({
    queryKey: ['certificates', planned],
    queryFn: async () =>
      (await read(api.certificates.$get({ query: { planned: String(planned) } }))).items,
  })
}

/** Reserves the files of a certificate that is made when the edit that names them is applied. */
export function planCertificate(json: CertificatePlan) {
  return read(api['certificate-plans'].$post({ json }))
}

export function useAuthority() {
  return useQuery({
    queryKey: ['certificate-authority'],
    queryFn: () => read(authorityRoute.$get()),
  })
}
