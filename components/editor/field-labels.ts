import type { VhostFields } from '../../server/model/config.ts'

const labels: Partial<Record<string, string>> = {
  serverName: 'name',
  serverAliases: 'other names',
  serverPath: 'path prefix',
  documentRoot: 'folder',
  addressNames: 'named addresses',
  enabled: 'on/off switch',
} satisfies Partial<Record<keyof VhostFields, string>>

/** A field of a vhost in plain words, to stand inside a sentence. */
export function fieldLabel(field: string): string {
  return labels[field] ?? field
}
