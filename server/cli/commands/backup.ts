import { access, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import { errorCode } from '../../model/error-code.ts'
import { CommandError } from '../command-error.ts'
import { dataDirOf, withClient } from '../connect.ts'
import { indented, print, warn, writeOut } from '../output.ts'

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('save the config, history, users, pins, password files and certificates')
    .argument(
      '[file]',
      'a file, a folder, or - for the standard output; by default HOSTYARD_BACKUP_DIR, or else the current folder',
    )
    .action(async (given: string | undefined, _: unknown, command: Command) => {
      const target = given ?? `${process.env.HOSTYARD_BACKUP_DIR || '.'}/`
      const { DATABASE } = await import('../../store/archive.ts')
      const { saveBackup } = await import('../backup-file.ts')
      const { hasBeenUsed } = await import('../../control/damage.ts')
      const dataDir = dataDirOf(command)
      const nothing = new CommandError(
        `${dataDir} holds no config, so there is nothing to back up. Name your server's data directory with --data.`,
      )
      // A folder that this user may not enter, and a lost database, get their own messages.
      const isMissing = (await access(join(dataDir, DATABASE)).catch(errorCode)) === 'ENOENT'
      if (isMissing && !hasBeenUsed(dataDir)) throw nothing
      const bytes = await withClient(command, async (client) => {
        // Any other command with the same mistyped --data has left an empty database.
        if (await isUntouched(client)) throw nothing
        const response = await client.backup.$get()
        if (!response.ok) await read(Promise.resolve(response))
        return Buffer.from(await response.arrayBuffer())
      })
      if (target === '-') {
        if (await writeOut(bytes)) warn(`Backed up ${dataDir}`)
      } else print([`Backed up ${dataDir}`, `Wrote ${await saveBackup(target, dataDir, bytes)}`])
    })

  program
    .command('restore')
    .argument('<file>', 'a backup, or - for the standard input')
    .description("put a backup in place of the data directory's content, while no server runs")
    .action(async (file: string, _: unknown, command: Command) => {
      const dataDir = dataDirOf(command)
      const done = await restoreFrom(file, dataDir)
      print(
        `Restored the backup of ${done.createdAt} into ${dataDir}. The config is at revision ${done.revision}.`,
      )
      if (done.movedFrom) print(`Paths into ${done.movedFrom} now lead into this data directory.`)
      if (done.kept.length > 0) {
        print('The database was lost, so these stay, which are newer than the backup or not in it:')
        print(indented(done.kept))
      }
      if (done.replaced) print(`What it replaced is in ${done.replaced}.`)
    })
}

async function isUntouched(client: Client): Promise<boolean> {
  const { revision, liveRevision, databaseError } = await read(client.status.$get())
  return revision === 1 && liveRevision === null && !databaseError
}

async function restoreFrom(file: string, dataDir: string) {
  const { restore } = await import('../../control/restore.ts')
  if (file !== '-') return restore(resolve(file), dataDir)
  const { inScratchFolder } = await import('../../store/archive.ts')
  return inScratchFolder(async (folder) => {
    const copy = join(folder, 'input')
    await writeFile(copy, process.stdin)
    return restore(copy, dataDir, 'the standard input')
  })
}
