import { listCertificates } from '../../certificates/views.ts'
import { examine } from '../../monitor/doctor/examine.ts'
import { findingsOf } from '../../changes/findings.ts'
import { parseListenAddress } from '../../model/address.ts'
import type { Handlers } from '../handler.ts'
import type { doctorRoutes } from '../routes/doctor.ts'

export const doctorHandlers: Handlers<typeof doctorRoutes> = {
  async runDoctor(c) {
    const admin = parseListenAddress(c.req.valid('query').admin ?? '') ?? undefined
    // The cached findings may be older than a repair that was just made on the disk.
    const { findings } = await findingsOf(c.var.changes)
    const certificates = await listCertificates(c.var.certificates)
    return c.json(await examine(c.var.monitor, findings, certificates, admin), 200)
  },
}
