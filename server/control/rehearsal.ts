import { editSchema } from '../model/edit.ts'
import { deltaOf } from '../store/delta.ts'
import { listPins } from '../store/pins.ts'
import type { Control } from './control.ts'
import { summaryOf } from '../changes/difference.ts'
import { changeForEdits } from '../changes/edits.ts'
import { viewOf } from '../changes/vhosts.ts'

/** Works out an edit and drops it, so that the first real one finds its code compiled. */
export async function rehearseChange({ stored, deployment, database }: Control): Promise<void> {
  const [vhost] = stored.vhosts
  if (!vhost) return
  const edit = editSchema.parse({ kind: 'update', id: vhost.id, patch: { documentRoot: '/' } })
  const delta = deltaOf(stored.table, changeForEdits(stored, [edit]))
  summaryOf(delta)
  viewOf(stored, vhost)
  await listPins(database)
  await deployment?.pool?.swap({ put: [], remove: [] })
}
