import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import type { Role } from '../../model/role.ts'
import { withClient } from '../connect.ts'
import { idParam, jsonOption, type JsonOption } from '../options.ts'
import { print, show, table, warn } from '../output.ts'
import { expiresOption, roleOption } from './role-flags.ts'

export function addTokenCommands(program: Command): void {
  const token = program.command('token').description('make and revoke API tokens')

  token
    .command('create <name>')
    .description('print a new API token')
    .addOption(roleOption('what it may do: by default, all that an admin may'))
    .addOption(expiresOption())
    .action(async (name: string, flags: { role?: Role; expires?: string }, command: Command) => {
      const json = { name, role: flags.role, expiresAt: flags.expires }
      const made = await withClient(command, (client) => read(client.tokens.$post({ json })))
      if (process.stdout.isTTY) warn('Keep this token now. It is not shown again.')
      print(made.token)
    })

  token
    .command('list')
    .description('list the API tokens')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) => read(client.tokens.$get()))
      const rows = items.map(({ id, name, role, expiresAt, lastUsedAt }) => {
        const used = lastUsedAt ? `last used ${lastUsedAt.slice(0, 10)}` : 'never used'
        return [id, name, role, used, expiresAt ? `until ${expiresAt.slice(0, 10)}` : '']
      })
      show(flags, { tokens: items }, () => (rows.length > 0 ? table(rows) : 'No tokens.'))
    })

  token
    .command('revoke <id>')
    .description('revoke an API token')
    .action(async (id: string, _: unknown, command: Command) => {
      await withClient(command, (client) => read(client.tokens[':id'].$delete(idParam(id))))
      print(`Revoked the token ${id}.`)
    })
}
