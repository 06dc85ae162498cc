import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import { actionInWords } from '../../model/audit-action.ts'
import { CommandError } from '../command-error.ts'
import { creditInWords } from '../../model/caller.ts'
import { withClient } from '../connect.ts'
import { idParam, jsonOption, wholeNumber, type JsonOption } from '../options.ts'
import { print, show, table, warn } from '../output.ts'

export function addOversightCommands(program: Command): void {
  addSessionCommands(program.command('session').description('see and end sessions'))
  addFolderCommands(program.command('folder').description('say where editors may name files'))

  program
    .command('audit [search]')
    .description('show who did what, the newest first')
    .option('-n, --limit <count>', 'how many entries', wholeNumber, 50)
    .addOption(jsonOption())
    .action(
      async (
        search: string | undefined,
        flags: JsonOption & { limit: number },
        command: Command,
      ) => {
        const query = { search, limit: String(flags.limit) }
        const { items } = await withClient(command, (client) => read(client.audit.$get({ query })))
        const rows = items.map(({ at, actor, token, ip, action, target, detail, refused }) =>
          [
            at,
            creditInWords({ author: actor, token }),
            ip ?? '-',
            actionInWords(action) + (refused ? ' (refused)' : ''),
            target,
            detail,
          ].map((cell) => cell.replace(/\s/g, ' ')),
        )
        show(flags, { entries: items }, () => (rows.length > 0 ? table(rows) : 'No entries.'))
      },
    )
}

function addSessionCommands(session: Command): void {
  session
    .command('list')
    .description('list the active sessions')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) => read(client.sessions.$get()))
      const rows = items.map(({ id, user, ip, lastUsedAt }) => [id, user, ip, lastUsedAt])
      show(flags, { sessions: items }, () => (rows.length > 0 ? table(rows) : 'No sessions.'))
    })

  session
    .command('end <id>')
    .description('end a session')
    .action(async (id: string, _: unknown, command: Command) => {
      await withClient(command, (client) => read(client.sessions[':id'].$delete(idParam(id))))
      print(`Ended the session ${id}.`)
    })
}

function addFolderCommands(folder: Command): void {
  const lines = (folders: string[]) => (folders.length > 0 ? folders : 'Editors have no folder.')
  const change = (command: Command, next: (folders: string[]) => string[]) =>
    withClient(command, async ({ 'editor-folders': route }) => {
      const json = { folders: next((await read(route.$get())).folders) }
      print(lines((await read(route.$put({ json }))).folders))
    })

  folder
    .command('list')
    .description("list the editors' folders")
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const found = await withClient(command, (client) => read(client['editor-folders'].$get()))
      show(flags, found, () => lines(found.folders))
    })

  folder
    .command('allow <folder>')
    .description('let editors name the files in a folder')
    .action(async (path: string, _: unknown, command: Command) => {
      await change(command, (folders) => [...folders, resolve(path)])
      if (!existsSync(path)) warn(`${resolve(path)} doesn't exist yet.`)
    })

  folder
    .command('remove <folder>')
    .description('take a folder from the editors. What the config names there stays')
    .action((path: string, _: unknown, command: Command) =>
      change(command, (folders) => {
        if (folders.includes(resolve(path))) return folders.filter((one) => one !== resolve(path))
        throw new CommandError(`${resolve(path)} is not one of the editors' folders.`)
      }),
    )
}
