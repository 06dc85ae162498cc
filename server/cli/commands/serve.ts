import { Command, InvalidArgumentError, Option } from 'commander'
import { read } from '../../api/client.ts'
import { dataDirOf, withClient } from '../connect.ts'
import { addWithVariables } from '../environment.ts'
import { jsonOption, type JsonOption } from '../options.ts'
import { show } from '../output.ts'
import { statusLines } from '../print/status.ts'
import type { ServeOptions } from '../serve.ts'
import { systemUser } from '../system-user.ts'
import { addServeFlags } from './serve-flags.ts'

export function addServeCommand(program: Command): void {
  const flags = addServeFlags(new Command())
    .option('--cgi-user <name>', 'run CGI scripts as this user', systemUser)
    .addOption(
      new Option('--user <name>', 'started as root, serve the sites as this user')
        .argParser(workersUser)
        .conflicts('cgiUser'),
    )
  addWithVariables(program.command('serve'), flags.options)
    .description('run the sites, the API and the dashboard')
    .action(async (options: ServeOptions, command: Command) => {
      const { serve } = await import('../serve.ts')
      await serve(dataDirOf(command), options)
    })

  program
    .command('status')
    .description("show the live revision and the listeners' state")
    .addOption(jsonOption())
    .action(async (options: JsonOption, command: Command) => {
      const status = await withClient(command, (client) => read(client.status.$get()))
      show(options, status, () => statusLines(status))
    })
}

function workersUser(name: string): ServeOptions['user'] {
  const user = systemUser(name)
  if (user.uid === 0) throw new InvalidArgumentError('It must be another user than root.')
  return user
}
