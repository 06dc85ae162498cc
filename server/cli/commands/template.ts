import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import type { Template } from '../../model/template.ts'
import { withClient } from '../connect.ts'
import { addWriteFlags, idParam, jsonOption, pairs, writeQuery } from '../options.ts'
import type { JsonOption, WriteFlags } from '../options.ts'
import { indented, show, table } from '../output.ts'
import { outcomeLines, section } from '../print/outcome.ts'

type ApplyFlags = WriteFlags & { set?: Record<string, string>; createFolders?: boolean }

export function addTemplateCommands(program: Command): void {
  const template = program.command('template').description('start from a ready-made setup')

  template
    .command('list')
    .description('list the templates and their parameters')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) => read(client.templates.$get()))
      show(flags, { templates: items }, () => items.flatMap(templateLines))
    })

  addWriteFlags(template.command('apply <id>'))
    .description('fill in a template, and apply it')
    .option('--set <name=value>', "a parameter's value; may be repeated", pairs('='))
    .option('--create-folders', 'create its folders, with a placeholder page')
    .action((id: string, flags: ApplyFlags, command: Command) =>
      withClient(command, async (client) => {
        const input = { ...idParam(id), json: { values: flags.set ?? {} } }
        const plan = await read(client.templates[':id'].plan.$post(input))
        const json = { edits: plan.edits, message: flags.message ?? plan.summary }
        const outcome = await read(client.changes.$post({ query: writeQuery(flags), json }))
        const create = flags.createFolders && !outcome.dryRun
        const { written = [] } = create ? await read(client.folders.$post({ json: plan })) : {}
        const failures = plan.checks.flatMap((one) => (one.outcome === 'fails' ? one.message : []))
        show(flags, { ...outcome, written, checks: plan.checks }, () => [
          ...outcomeLines(outcome),
          ...section('Created', written),
          ...section('Answered otherwise than the template says', failures),
        ])
      }),
    )
}

function templateLines({ id, title, when, parameters }: Template): string[] {
  const rows = parameters.map((one) => [`--set ${one.name}=${one.default}`, one.label])
  return [`${id}: ${title}`, ...indented([when, ...table(rows)]), '']
}
