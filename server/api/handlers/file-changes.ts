import { undoCertificateChange } from '../../certificates/actions.ts'
import { creditOf } from '../../model/caller.ts'
import { notFound } from '../../model/refusal.ts'
import { findFileChange, listFileChanges } from '../../store/file-changes.ts'
import { noteForAudit } from '../audit.ts'
import type { Handlers } from '../handler.ts'
import type { fileChangeRoutes } from '../routes/file-changes.ts'

export const fileChangeHandlers: Handlers<typeof fileChangeRoutes> = {
  async listFileChanges(c) {
    const { database, certificates, passwordFiles } = c.var
    const { items, total } = await listFileChanges(database, c.req.valid('query'))
    if (items.length === 0) return c.json({ items: [], total }, 200)
    const { usage, store } = certificates
    await certificates.inTurn(() => usage.catchUp())
    const sitesOf = {
      'password-file': passwordFiles.usage(),
      certificate: (id: string) => usage.sitesOf(store.filesOf(id).certificateFile),
    }
    const described = items.map((one) => ({ ...one, sites: sitesOf[one.kind](one.name) }))
    return c.json({ items: described, total }, 200)
  },

  async undoFileChange(c) {
    const { id } = c.req.valid('param')
    const found = await findFileChange(c.var.database, id)
    if (!found) throw notFound(`change ${id} to a password file or a certificate`)
    const { change, undo } = found
    const credit = creditOf(c.var.caller)
    if (change.kind === 'password-file') await c.var.passwordFiles.undo(change, undo, credit)
    else {
      const options = { ...credit, ...c.req.valid('query') }
      await undoCertificateChange(c.var.certificates, change, undo, options)
    }
    noteForAudit(c, { detail: change.message })
    return c.body(null, 204)
  },
}
