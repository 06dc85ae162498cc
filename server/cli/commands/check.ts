import type { Command } from 'commander'
import { ApiError, read } from '../../api/client.ts'
import { withClient } from '../connect.ts'
import { addSourceFlags, candidateFrom, jsonOption, wholeNumber } from '../options.ts'
import type { JsonOption, SourceFlags } from '../options.ts'
import { counted, show } from '../output.ts'
import { findingLines, type Printable } from '../print/findings.ts'
import { section } from '../print/outcome.ts'

type Flags = SourceFlags & JsonOption
type CompareFlags = Flags & { config?: string; ip?: string; port?: number; limit?: number }

export function addCheckCommands(program: Command): void {
  addSourceFlags(program.command('check [file]'))
    .description('list the findings of a file or the stored config; exit 1 on an error')
    .addOption(jsonOption())
    .action(async (file: string | undefined, flags: Flags, command: Command) => {
      const json = await candidateFrom(file, flags)
      const { findings, untried } = await withClient(command, (client) =>
        read(client.check.$post({ json })).catch(asFindings),
      )
      show(flags, { findings, untried }, () => [
        ...section('Left untried', untried),
        ...findingLines(findings),
      ])
      if (findings.some(({ severity }) => severity === 'error')) process.exitCode = 1
    })

  addSourceFlags(program.command('test [file]'))
    .description('run the pins on a file or the stored config; exit 1 if one is broken')
    .addOption(jsonOption())
    .action(async (file: string | undefined, flags: Flags, command: Command) => {
      const json = await candidateFrom(file, flags)
      const { items } = await withClient(command, (client) =>
        read(client.pins.test.$post({ json })),
      )
      const broken = items.filter(({ holds }) => !holds).length
      show(flags, { pins: items }, () => [
        ...items.map(
          ({ pin, holds, message }) => `${holds ? 'ok  ' : 'FAIL'} ${pin.name}: ${message}`,
        ),
        `${counted(items.length, 'pin')}, ${broken} broken.`,
      ])
      if (broken > 0) process.exitCode = 1
    })

  addSourceFlags(program.command('compare <url>'))
    .description('probe a running Apache, and list where it differs; exit 1 if it does')
    .option('--config <file>', 'compare with this file, not the stored config')
    .option('--ip <ip>', "the config's IP that the server stands for")
    .option('--port <port>', "the config's port that the server stands for", wholeNumber)
    .option('--limit <count>', 'the most probes to send', wholeNumber)
    .addOption(jsonOption())
    .action(async (url: string, flags: CompareFlags, command: Command) => {
      const { ip, port, limit } = flags
      const json = { url, ip, port, limit, ...(await candidateFrom(flags.config, flags)) }
      const result = await withClient(command, (client) => read(client.compare.$post({ json })))
      const { sent, skipped, truncated, differences } = result
      show(flags, result, () => [
        ...differences.map(({ message }) => message),
        `${counted(sent, 'probe')} sent, ${counted(differences.length, 'difference')}.`,
        ...(skipped > 0 ? [`${skipped} not sent, since they would reach an upstream.`] : []),
        ...(truncated ? ['More could be sent: raise --limit.'] : []),
      ])
      if (differences.length > 0) process.exitCode = 1
    })
}

/** A file that can't be read as a config is reported in the same shape as any other mistake. */
function asFindings(error: unknown): { findings: Printable[]; untried: string[] } {
  const faults = error instanceof ApiError && error.problem.errors
  if (!faults) throw error
  const findings = faults.map(({ message, line = null, file = null }): Printable => {
    return { code: 'syntax-error', severity: 'error', message, line, file }
  })
  return { findings, untried: [] }
}
