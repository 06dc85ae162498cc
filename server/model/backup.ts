import { z } from 'zod'

const keptBackupSchema = z.object({
  file: z.string().describe('The path to give to `hostyard restore`.'),
  createdAt: z.iso.datetime(),
  size: z.number().int(),
})
export type KeptBackup = z.infer<typeof keptBackupSchema>

export const dailyBackupsSchema = z.object({
  items: z.array(keptBackupSchema).describe('The newest first.'),
  failure: z.string().nullable().describe("Why the running server's last attempt failed."),
})
export type DailyBackupList = z.infer<typeof dailyBackupsSchema>

export function backupName(): string {
  return `hostyard-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}.tar.gz`
}
