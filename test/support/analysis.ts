import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'
import { importConfig } from '../../server/apache/import.ts'
import { changeForEdits } from '../../server/changes/edits.ts'
import type { StoredConfig } from '../../server/deployment/stored-config.ts'
import { editSchema, type Edit } from '../../server/model/edit.ts'
import type { PreviewRequest } from '../../server/model/preview.ts'
import { createEnvironment } from '../../server/routing/environment.ts'
import { answerFor } from '../../server/routing/preview.ts'
import { RoutingTable } from '../../server/routing/table.ts'

/** A machine with one interface besides loopback, and a view of the disk that has cached nothing. */
export function surroundings() {
  return { ...createEnvironment(), localIps: ['127.0.0.1', '::1', '192.0.2.1'] }
}

/** A folder that lasts for one test. A name that ends in a slash is a folder. */
export function folderWith(files: Record<string, string> = {}): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'hostyard-analysis-')))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(name.endsWith('/') ? join(root, name) : dirname(join(root, name)), {
      recursive: true,
    })
    if (!name.endsWith('/')) writeFileSync(join(root, name), content)
  }
  return root
}

export function vhost(address: string, name: string | null, ...lines: string[]): string {
  const named = name === null ? [] : [`ServerName ${name}`]
  return [`<VirtualHost ${address}>`, ...named, ...lines, '</VirtualHost>'].join('\n')
}

/** The table of a 2.4 config. Its vhosts get the ids v1, v2 and so on. */
export async function tableOf(...lines: string[]): Promise<RoutingTable> {
  const { config } = await importConfig({ text: lines.join('\n') }, { dialect: '2.4' })
  const vhosts = config.vhosts.map((one, index) => ({ ...one, id: `v${index + 1}` }))
  return RoutingTable.from({ ...config, vhosts })
}

/** Checks edits as the API would, and tries them on a fork. */
export function edited(before: RoutingTable, edits: Edit[]) {
  const stored = { table: before, vhosts: before.config().vhosts } as unknown as StoredConfig
  const change = changeForEdits(stored, editSchema.array().parse(edits))
  return { before, after: before.fork(change), change }
}

export function ask(table: RoutingTable, request: Partial<PreviewRequest>) {
  const whole = { ip: '127.0.0.1', port: 80, host: null, target: '/', ...request }
  return answerFor(table, whole, surroundings())
}
