import type { Vhost } from '../model/config.ts'
import { vhostLabel } from '../model/label.ts'
import type { VhostRef } from '../model/preview.ts'

export function vhostRef(vhost: Vhost): VhostRef {
  return { id: vhost.id, serverName: vhost.serverName, label: vhostLabel(vhost) }
}
