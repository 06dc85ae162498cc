import type { Command } from 'commander'
import { ApiError, read } from '../../api/client.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { addSourceFlags, addWriteFlags, configSource, writeQuery } from '../options.ts'
import type { SourceFlags, WriteFlags } from '../options.ts'
import { show, writeOut } from '../output.ts'
import { findingLine } from '../print/findings.ts'
import { outcomeLines, section } from '../print/outcome.ts'
import { reportLines } from '../print/report.ts'

type ImportFlags = SourceFlags & WriteFlags & { replace?: boolean }

export function addConfigCommands(program: Command): void {
  addWriteFlags(addSourceFlags(program.command('import <file>')))
    .description('add an Apache config, with its includes, or replace the stored one')
    .option('--replace', 'replace the stored config')
    .action(async (file: string, flags: ImportFlags, command: Command) => {
      const json = { config: await configSource(file, flags), replace: flags.replace }
      const result = await withClient(command, (client) =>
        read(client.import.$post({ query: writeQuery(flags), json })),
      ).catch(explainRefusal)
      show(flags, result, () => [
        ...reportLines(result.report),
        '',
        ...(result.dryRun ? [] : section('Findings', result.findings.map(findingLine))),
        ...outcomeLines(result),
        ...(result.dryRun ? [] : ['"hostyard check" lists the findings of the whole config.']),
      ])
    })

  program
    .command('export')
    .description('print the config as canonical Apache 2.4 text')
    .option('--draft <id>', 'as it would be after this draft')
    .action(async (flags: { draft?: string }, command: Command) => {
      const query = { draftId: flags.draft }
      const text = await withClient(command, (client) => read(client.config.apache.$get({ query })))
      await writeOut(text)
    })
}

function explainRefusal(error: unknown): never {
  if (!(error instanceof ApiError)) throw error
  if (error.problem.errors?.[0]?.field === 'force') {
    throw new CommandError(`${error.message} To force it, add --force.`)
  }
  if (error.problem.code !== 'listener-failed') throw error
  throw new CommandError(
    `${error.message} To take over from a running Apache, import while Hostyard is stopped: ` +
      'once started, it takes each port as soon as Apache lets go.',
  )
}
