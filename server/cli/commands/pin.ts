import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import type { Pin } from '../../model/pin.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { idParam, jsonOption, type JsonOption } from '../options.ts'
import { print, show, table } from '../output.ts'
import { answerLine } from '../print/trace.ts'
import { addRequestFlags, urlRequest, type RequestFlags } from './request-flags.ts'

type AddFlags = RequestFlags & JsonOption & { name?: string }

export function addPinCommands(program: Command): void {
  const pin = program.command('pin').description('keep answers that no change may alter')

  addRequestFlags(pin.command('add <url>'))
    .description('pin the answer that a URL gets now')
    .option('--name <name>', "the pin's name")
    .addOption(jsonOption())
    .action((url: string, flags: AddFlags, command: Command) =>
      withClient(command, async (client) => {
        const trace = await read(client.trace.$post({ json: { request: urlRequest(url, flags) } }))
        const request = trace.hops[0]?.request
        if (!request) throw new CommandError(trace.message)
        const added = await read(client.pins.$post({ json: { request, name: flags.name } }))
        show(flags, added, () => pinnedLine(added))
      }),
    )

  pin
    .command('list')
    .description('list the pins, and whether each holds')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) => read(client.pins.$get()))
      const rows = items.map(({ pin: { id, name, answer }, holds }) => {
        return [id, holds ? 'holds' : 'broken', name, answerLine(answer)]
      })
      show(flags, { pins: items }, () => (rows.length > 0 ? table(rows) : 'No pins.'))
    })

  pin
    .command('update <id>')
    .description('let a pin keep the answer that its request gets now')
    .action((id: string, _: unknown, command: Command) =>
      withClient(command, async (client) => {
        print(pinnedLine(await read(client.pins[':id'].update.$post(idParam(id)))))
      }),
    )

  pin
    .command('remove <id>')
    .description('delete a pin')
    .action(async (id: string, _: unknown, command: Command) => {
      await withClient(command, (client) => read(client.pins[':id'].$delete(idParam(id))))
      print(`Removed the pin ${id}.`)
    })
}

function pinnedLine({ id, name, answer }: Pin): string {
  return `Pinned ${name}: ${answerLine(answer)}. Its id is ${id}`
}
