import { Argument, Option, type Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import { aRole, ROLES, type Role } from '../../model/role.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { idParam, jsonOption, readInput, type JsonOption } from '../options.ts'
import { print, show, table } from '../output.ts'
import { roleOption } from './role-flags.ts'

interface PasswordFlag {
  passwordStdin?: boolean
}

const passwordOption = () =>
  new Option('--password-stdin', 'read the password from the standard input, and make none up')

async function passwordFrom({ passwordStdin }: PasswordFlag): Promise<string | undefined> {
  return passwordStdin ? (await readInput('-')).toString().replace(/\r?\n$/, '') : undefined
}

function printWithPassword(line: string, password: string | null): void {
  print(password === null ? line : [line, `Password, shown only now: ${password}`])
}

function withUser<Result>(
  command: Command,
  name: string,
  work: (route: Client['users'][':id'], id: ReturnType<typeof idParam>) => Promise<Result>,
): Promise<Result> {
  return withClient(command, async (client) => {
    const user = (await read(client.users.$get())).items.find((one) => one.name === name)
    if (!user) throw new CommandError(`There is no user named ${name}. See "hostyard user list".`)
    return work(client.users[':id'], idParam(user.id))
  })
}

export function addUserCommands(program: Command): void {
  const user = program.command('user').description('manage the people who may sign in')

  user
    .command('list')
    .description('list the users')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) => read(client.users.$get()))
      const rows = items.map((one) => [one.name, one.role, one.twoFactor ? 'two-factor' : ''])
      show(flags, { users: items }, () => (rows.length > 0 ? table(rows) : 'No users.'))
    })

  user
    .command('add <name>')
    .description('add a user, and print a password for them')
    .addOption(roleOption('by default a viewer, or for the first user an admin'))
    .addOption(passwordOption())
    .action(async (name: string, flags: PasswordFlag & { role?: Role }, command: Command) => {
      const json = { name, role: flags.role, password: await passwordFrom(flags) }
      const made = await withClient(command, (client) => read(client.users.$post({ json })))
      printWithPassword(`Added ${made.name} as ${aRole(made.role)}.`, made.password)
    })

  user
    .command('role <name>')
    .addArgument(new Argument('<role>').choices(ROLES))
    .description("change a user's role")
    .action(async (name: string, role: Role, _: unknown, command: Command) => {
      await withUser(command, name, (route, id) => read(route.$patch({ ...id, json: { role } })))
      print(`${name} is now ${aRole(role)}.`)
    })

  user
    .command('reset <name>')
    .description('let someone back in: a new password, no second factor, and no session')
    .addOption(passwordOption())
    .action(async (name: string, flags: PasswordFlag, command: Command) => {
      const json = { password: await passwordFrom(flags) }
      const { password } = await withUser(command, name, (route, id) =>
        read(route.reset.$post({ ...id, json })),
      )
      printWithPassword(`Reset ${name}, who is signed out and has no second factor.`, password)
    })

  user
    .command('remove <name>')
    .description('remove a user, with their sessions and tokens')
    .action(async (name: string, _: unknown, command: Command) => {
      await withUser(command, name, (route, id) => read(route.$delete(id)))
      print(`Removed ${name}.`)
    })
}
