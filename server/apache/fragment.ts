import type { VhostFields } from '../model/config.ts'
import { COMMENT } from '../model/directive.ts'
import { ConfigError } from '../syntax/config-error.ts'
import { importConfig, type ImportOptions } from './import.ts'

/** Reads the text of exactly one `<VirtualHost>`. Comments around it are kept inside it. */
export async function importVhost(
  text: string,
  options: Pick<ImportOptions, 'resolver' | 'variables'> = {},
): Promise<VhostFields> {
  const { config, sourceMap, inferredListeners } = await importConfig(
    { text },
    { ...options, dialect: '2.4' },
  )
  const [vhost, second] = config.vhosts
  if (!vhost) throw new ConfigError('There is no <VirtualHost> section.')
  if (second) {
    const line = sourceMap({ vhostId: second.id })?.line
    throw new ConfigError('Only one <VirtualHost> section fits here.', line)
  }
  const { main, listeners } = config
  const stray = main.directives.findIndex(({ name }) => name !== COMMENT)
  const fields = ['serverName', 'documentRoot', 'listeners'] as const
  const present = { ...main, listeners: inferredListeners ? null : (listeners[0] ?? null) }
  const field = fields.find((one) => present[one] !== null)
  if (field || stray >= 0) {
    const line = sourceMap({ vhostId: null, ...(field ? { field } : { path: [stray] }) })?.line
    throw new ConfigError('This must stand inside the <VirtualHost> section.', line)
  }
  const { id: _id, position: _position, ...own } = vhost
  return { ...own, directives: [...own.directives, ...main.directives] }
}
