import { createPin, removePin, testPins, updatePin } from '../../changes/pins.ts'
import type { Handlers } from '../handler.ts'
import type { pinRoutes } from '../routes/pins.ts'
import { candidateOf } from './candidate.ts'

export const pinHandlers: Handlers<typeof pinRoutes> = {
  async listPins(c) {
    return c.json({ items: await testPins(c.var.changes) }, 200)
  },

  async createPin(c) {
    const { request, name } = c.req.valid('json')
    return c.json(await createPin(c.var.changes, request, name), 201)
  },

  async testPins(c) {
    const { change } = await candidateOf(c, c.req.valid('json'))
    return c.json({ items: await testPins(c.var.changes, change) }, 200)
  },

  updatePin: async (c) => c.json(await updatePin(c.var.changes, c.req.valid('param').id), 200),

  async deletePin(c) {
    await removePin(c.var.changes, c.req.valid('param').id)
    return c.body(null, 204)
  },
}
