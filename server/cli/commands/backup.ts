import { existsSync, statSync } from 'node:fs'
import { rename, rm, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import { backupName } from '../../model/backup-name.ts'
import { CommandError } from '../command-error.ts'
import { dataDirOf, withClient } from '../connect.ts'
import { print } from '../output.ts'

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('save the config, history, users, pins, password files and certificates')
    .argument('[file]', 'a file, a folder, or - for the standard output', '.')
    .action(async (target: string, _: unknown, command: Command) => {
      const bytes = await withClient(command, async (client) => {
        const response = await client.backup.$get()
        if (!response.ok) await read(Promise.resolve(response))
        return Buffer.from(await response.arrayBuffer())
      })
      if (target === '-') process.stdout.write(bytes)
      else print(`Wrote ${await save(resolve(target), bytes)}`)
    })

  program
    .command('restore <file>')
    .description("put a backup in place of the data directory's content, while no server runs")
    .action(async (file: string, _: unknown, command: Command) => {
      const { restore } = await import('../../control/restore.ts')
      const done = await restore(resolve(file), dataDirOf(command))
      print(`Restored the backup of ${done.createdAt}. The config is at revision ${done.revision}.`)
      if (done.movedFrom) print(`Paths into ${done.movedFrom} now lead into this data directory.`)
      if (done.replaced) print(`What it replaced is in ${done.replaced}.`)
    })
}

/** An older backup of that name stays until the new one is whole. */
async function save(target: string, bytes: Buffer): Promise<string> {
  const existing = existsSync(target) ? statSync(target) : null
  if (existing && !existing.isFile() && !existing.isDirectory()) {
    throw new CommandError(`${target} is no file or folder. For the standard output, give -.`)
  }
  const file = existing?.isDirectory() ? join(target, backupName()) : target
  const unfinished = `${file}.${process.pid}.new`
  try {
    await writeFile(unfinished, bytes, { flag: 'wx', mode: 0o600, flush: true })
    await rename(unfinished, file)
    return file
  } catch (error) {
    await rm(unfinished).catch(() => undefined)
    throw new CommandError(`Can't write ${file}: ${(error as Error).message}.`)
  }
}
