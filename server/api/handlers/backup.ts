import { Readable } from 'node:stream'
import { openBackup } from '../../store/open-backup.ts'
import { backupName } from '../../model/backup.ts'
import type { Handlers } from '../handler.ts'
import type { backupRoutes } from '../routes/backup.ts'

export const backupHandlers: Handlers<typeof backupRoutes> = {
  async downloadBackup(c) {
    const { size, stream } = await openBackup(c.var.dataDir)
    return c.body(Readable.toWeb(stream) as ReadableStream, 200, {
      'Content-Type': 'application/gzip',
      'Content-Length': String(size),
      'Content-Disposition': `attachment; filename="${backupName()}"`,
    })
  },

  listBackups: async (c) => c.json(await c.var.monitor.backups.list(), 200),
}
