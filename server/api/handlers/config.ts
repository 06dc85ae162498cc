import { generateConfig, generateMain, generateVhost } from '../../apache/generate.ts'
import { tableFor } from '../../changes/candidate.ts'
import { writeImport } from '../../changes/imports.ts'
import { mergeConfigText, mergeUnsavedFields } from '../../changes/merging.ts'
import { isConfined } from '../../model/caller.ts'
import { invalid } from '../../model/refusal.ts'
import { checkVhostText } from '../../changes/vhost-text.ts'
import { writeEdits } from '../../changes/write.ts'
import { withVhostDefaults } from '../../model/defaults.ts'
import { requireSourceAccess } from '../access.ts'
import type { Handlers } from '../handler.ts'
import type { configRoutes } from '../routes/config.ts'
import { etag, writeOptions } from '../write-options.ts'

export const configHandlers: Handlers<typeof configRoutes> = {
  async applyChanges(c) {
    const { edits, ...described } = c.req.valid('json')
    const options = writeOptions(c, { ...c.req.valid('query'), ...described })
    return c.json(await writeEdits(c.var.changes, options, edits), 200)
  },

  async exportConfig(c) {
    const { table } = await tableFor(c.var.changes, c.req.valid('query'))
    return c.text(generateConfig(table.config()), 200, etag(c.var.stored.revision))
  },

  async replaceConfig(c) {
    const { dialect, ...query } = c.req.valid('query')
    const source = { text: new Uint8Array(await c.req.arrayBuffer()), dialect }
    return c.json(await writeImport(c.var.changes, writeOptions(c, query), source, true), 200)
  },

  async importConfig(c) {
    const { config, replace = false } = c.req.valid('json')
    requireSourceAccess(c.var.caller, config)
    const options = writeOptions(c, c.req.valid('query'))
    return c.json(await writeImport(c.var.changes, options, config, replace), 200)
  },

  renderText(c) {
    const { vhost, main } = c.req.valid('json')
    const { table } = c.var.stored
    if (vhost) return c.json({ text: generateVhost(withVhostDefaults(vhost)) }, 200)
    if (!main) throw invalid([{ message: 'Give vhost or main.' }])
    return c.json({ text: generateMain({ ...table.main, ...main }, table.listeners) }, 200)
  },

  mergeFields: (c) => c.json(mergeUnsavedFields(c.req.valid('json')), 200),

  mergeConfig: async (c) => c.json(await mergeConfigText(c.var.changes, c.req.valid('json')), 200),

  async parseText(c) {
    const { text, id } = c.req.valid('json')
    return c.json(await checkVhostText(c.var.changes, text, id, isConfined(c.var.caller)), 200)
  },
}
