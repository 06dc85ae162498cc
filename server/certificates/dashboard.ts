import type { Certificates } from './certificates.ts'
import { saveOrReissue } from './local-issue.ts'
import { blankRecord } from './schedule.ts'

/** No host name gives this id. */
const ID = '_dashboard'

/** The id of a certificate from the local authority, for the dashboard alone. */
export async function dashboardCertificate(certificates: Certificates, names: string[]) {
  const { store, inTurn } = certificates
  await inTurn(async () => {
    const old = (await store.records()).get(ID)
    await saveOrReissue(store, ID, { ...(old ?? blankRecord), source: 'local', names })
  })
  return ID
}
