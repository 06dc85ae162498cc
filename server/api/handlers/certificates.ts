import * as actions from '../../certificates/actions.ts'
import * as authority from '../../certificates/authority.ts'
import { listCertificates, showCertificate } from '../../certificates/views.ts'
import { creditInWords, creditOf } from '../../model/caller.ts'
import type { Handlers } from '../handler.ts'
import type { certificateRoutes } from '../routes/certificates.ts'

export const certificateHandlers: Handlers<typeof certificateRoutes> = {
  async listCertificates(c) {
    return c.json({ items: await listCertificates(c.var.certificates, c.req.valid('query')) }, 200)
  },

  async addCertificate(c) {
    return c.json(await actions.addCertificate(c.var.certificates, c.req.valid('json')), 201)
  },

  async planCertificate(c) {
    return c.json(await actions.planCertificate(c.var.certificates, c.req.valid('json')), 200)
  },

  async getCertificate(c) {
    return c.json(await showCertificate(c.var.certificates, c.req.valid('param').id), 200)
  },

  async changeCertificate(c) {
    const { id } = c.req.valid('param')
    const options = { ...creditOf(c.var.caller), ...c.req.valid('query') }
    return c.json(
      await actions.changeCertificate(c.var.certificates, id, c.req.valid('json'), options),
      200,
    )
  },

  async replaceCertificate(c) {
    const { id } = c.req.valid('param')
    const options = { ...creditOf(c.var.caller), ...c.req.valid('query') }
    return c.json(
      await actions.replaceCertificate(c.var.certificates, id, c.req.valid('json'), options),
      200,
    )
  },

  async renewCertificate(c) {
    const { id } = c.req.valid('param')
    const { newKey = false } = c.req.valid('query')
    return c.json(await actions.renewCertificate(c.var.certificates, id, newKey), 200)
  },

  async deleteCertificate(c) {
    await actions.deleteCertificate(c.var.certificates, c.req.valid('param').id)
    return c.body(null, 204)
  },

  async getAuthority(c) {
    return c.json(await authority.authorityStatus(c.var.certificates), 200)
  },

  async chooseAuthority(c) {
    const { caller } = c.var
    return c.json(
      await authority.chooseAuthority(
        c.var.certificates,
        c.req.valid('json'),
        creditInWords(creditOf(caller)),
      ),
      200,
    )
  },

  async forgetAuthority(c) {
    await authority.forgetAuthority(c.var.certificates)
    return c.body(null, 204)
  },

  async getLocalRoot(c) {
    c.header('Content-Disposition', 'attachment; filename="hostyard-local-root.crt"')
    return c.text(await authority.localRootCertificate(c.var.certificates), 200)
  },
}
