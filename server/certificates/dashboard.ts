import type { Control } from '../control/control.ts'
import { saveFitting } from './local-issue.ts'
import { blankRecord } from './schedule.ts'

/** No host name gives this id. */
const ID = '_dashboard'

/** The id of a certificate from the local authority, for the dashboard alone. */
export async function dashboardCertificate({ certificates }: Control, names: string[]) {
  const { shelf, inTurn } = certificates
  await inTurn(async () => {
    const old = (await shelf.records()).get(ID)
    await saveFitting(shelf, ID, { ...(old ?? blankRecord), source: 'local', names })
  })
  return ID
}
