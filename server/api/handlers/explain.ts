import { compare } from '../../analysis/compare.ts'
import { mapGroup, routingMap } from '../../analysis/map.ts'
import { routingMatrix } from '../../analysis/matrix.ts'
import { checkLive, trace } from '../../analysis/trace.ts'
import { withBase } from '../../changes/drafts.ts'
import { findingsOf, findingsOfVhost } from '../../changes/findings.ts'
import { invalid, notFound } from '../../model/refusal.ts'
import { preview } from '../../routing/preview.ts'
import type { Handlers } from '../handler.ts'
import type { explainRoutes } from '../routes/explain.ts'
import { candidateOf } from './candidate.ts'

export const explainHandlers: Handlers<typeof explainRoutes> = {
  async preview(c) {
    const input = c.req.valid('json')
    const { table } = await candidateOf(c, input)
    return c.json(await preview(table, input, c.var.surroundings()), 200)
  },

  async trace(c) {
    const { request, follow = false, ...candidate } = c.req.valid('json')
    const { table } = await candidateOf(c, candidate)
    return c.json(await trace(table, request, c.var.surroundings(), { follow }), 200)
  },

  async sendRequest(c) {
    const { deployment } = c.var
    if (!deployment.pool)
      throw invalid([{ message: 'No server runs. Start it with hostyard serve.' }])
    const listeners = deployment.pool.listeners()
    const failed = listeners.filter(({ state }) => state === 'failed').map(({ address }) => address)
    const { request } = c.req.valid('json')
    return c.json(await checkLive(deployment.table(), request, c.var.surroundings(), failed), 200)
  },

  async getMap(c) {
    const query = c.req.valid('query')
    const { table } = await candidateOf(c, query)
    return c.json(routingMap(table, query, c.var.surroundings()), 200)
  },

  async getMapGroup(c) {
    const query = c.req.valid('query')
    const { table } = await candidateOf(c, query)
    const group = mapGroup(table, query, c.var.surroundings())
    if (!group) throw notFound(`enabled vhost on ${query.address}`)
    return c.json(group, 200)
  },

  async getMatrix(c) {
    const query = c.req.valid('query')
    const { table } = await candidateOf(c, query)
    return c.json(routingMatrix(table, query, c.var.surroundings()), 200)
  },

  async listFindings(c) {
    const { storedFindings } = c.var
    const { offset, limit, draftId, vhostId, severity, code } = c.req.valid('query')
    const { revision } = c.var.stored
    const candidate = await candidateOf(c, { draftId })
    const ofAll = () =>
      draftId === undefined ? storedFindings() : findingsOf(c.var.changes, candidate)
    const { findings: all, untried } = await (vhostId === undefined
      ? ofAll()
      : findingsOfVhost(c.var.changes, candidate, vhostId))
    const counts = { error: 0, warning: 0, info: 0 }
    for (const finding of all) counts[finding.severity]++
    const found = all.filter(
      (one) => (!severity || one.severity === severity) && (!code || one.code === code),
    )
    const findings = found
      .slice(offset, offset + limit)
      .map((one) => withBase(one, revision, draftId === undefined ? undefined : candidate.table))
    return c.json({ findings, total: found.length, counts, untried }, 200)
  },

  async check(c) {
    const candidate = await candidateOf(c, c.req.valid('json'))
    return c.json(await findingsOf(c.var.changes, candidate), 200)
  },

  async compareServer(c) {
    const input = c.req.valid('json')
    const { table } = await candidateOf(c, input)
    return c.json(await compare(table, input, c.var.surroundings()), 200)
  },
}
