import type { Context } from 'hono'
import { generateVhost } from '../../apache/generate.ts'
import { changeForEdits } from '../../changes/edits.ts'
import { readVhostText } from '../../changes/vhost-text.ts'
import { facetsOf, findVhosts, getVhost, viewOf } from '../../changes/vhosts.ts'
import { write, writeEdits } from '../../changes/write.ts'
import { newId } from '../../model/id.ts'
import { decodeText } from '../../syntax/decode.ts'
import type { ApiEnv, Handlers } from '../handler.ts'
import type { WriteQuery } from '../routes/parts.ts'
import type { vhostRoutes } from '../routes/vhosts.ts'
import { etag, writeOptions } from '../write-options.ts'

export const vhostHandlers: Handlers<typeof vhostRoutes> = {
  listVhosts(c) {
    const { stored } = c.var
    const { offset, limit, ...filter } = c.req.valid('query')
    const found = findVhosts(stored, filter)
    const items = found.slice(offset, offset + limit).map((vhost) => viewOf(stored, vhost))
    return c.json({ items, total: found.length }, 200, etag(stored.revision))
  },

  getFacets: (c) => c.json(facetsOf(c.var.stored), 200),

  async createVhost(c) {
    const { before, ...query } = c.req.valid('query')
    const id = newId()
    const edit = { kind: 'create', id, vhost: c.req.valid('json'), before } as const
    const outcome = await writeEdits(c.var.changes, writeOptions(c, query), [edit])
    if (outcome.dryRun) return c.json(outcome, 200)
    return c.json(view(c, id), 201, { Location: `${c.req.path}/${id}` })
  },

  getVhost: (c) => c.json(view(c, c.req.valid('param').id), 200),

  async updateVhost(c) {
    const { id } = c.req.valid('param')
    const options = optionsFor(c, c.req.valid('query'), id)
    const patch = c.req.valid('json')
    const outcome = await writeEdits(c.var.changes, options, [{ kind: 'update', id, patch }])
    return c.json(outcome.dryRun ? outcome : view(c, id), 200)
  },

  async deleteVhost(c) {
    const { id } = c.req.valid('param')
    const options = optionsFor(c, c.req.valid('query'), id)
    return c.json(await writeEdits(c.var.changes, options, [{ kind: 'delete', id }]), 200)
  },

  async moveVhost(c) {
    const { id } = c.req.valid('param')
    const options = optionsFor(c, c.req.valid('query'), id)
    const { before } = c.req.valid('json')
    return c.json(await writeEdits(c.var.changes, options, [{ kind: 'move', id, before }]), 200)
  },

  getVhostText: (c) => c.text(generateVhost(view(c, c.req.valid('param').id)), 200),

  async putVhostText(c) {
    const { id } = c.req.valid('param')
    const text = decodeText(new Uint8Array(await c.req.arrayBuffer()))
    const { vhost: patch, sourceMap } = await readVhostText(text, id)
    const outcome = await write(c.var.changes, optionsFor(c, c.req.valid('query'), id), () => ({
      change: changeForEdits(c.var.stored, [{ kind: 'update', id, patch }]),
      sourceMap,
    }))
    return c.json(outcome.dryRun ? outcome : view(c, id), 200)
  },
}

/** Also sets the response's ETag. */
function view(c: Context<ApiEnv>, id: string) {
  const { stored } = c.var
  const vhost = viewOf(stored, getVhost(stored, id))
  c.header('ETag', etag(vhost.revision).ETag)
  return vhost
}

function optionsFor(c: Context<ApiEnv>, query: WriteQuery, id: string) {
  const { stored } = c.var
  return writeOptions(c, query, () => stored.revisionOf(getVhost(stored, id).id) ?? stored.revision)
}
