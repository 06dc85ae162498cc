import { Command } from 'commander'
import { read } from '../../api/client.ts'
import type { DoctorReport } from '../../model/doctor.ts'
import { formatAddress } from '../../model/address.ts'
import { connectToSocket } from '../../protocol/local-sockets.ts'
import { StoreError } from '../../store/store-error.ts'
import { dataDirOf, withClient } from '../connect.ts'
import { addWithVariables } from '../environment.ts'
import { jsonOption, type JsonOption } from '../options.ts'
import { counted, indented, show } from '../output.ts'
import type { ServeOptions } from '../serve.ts'
import { addServeFlags } from './serve-flags.ts'

export function addDoctorCommand(program: Command): void {
  const shared = addServeFlags(new Command()).options.filter(({ long }) => long === '--admin')
  addWithVariables(program.command('doctor'), shared)
    .description(
      'check ports, permissions, roots, upstreams, certificates, the database and its backups; exit 1 on an error',
    )
    .addOption(jsonOption())
    .action(async (flags: JsonOption & Pick<ServeOptions, 'admin'>, command: Command) => {
      const { host, port } = flags.admin
      const query = { admin: formatAddress({ ip: host.replace(/^localhost$/, '127.0.0.1'), port }) }
      const report = await withClient(command, (client) =>
        read(client.doctor.$get({ query })),
      ).catch((error: unknown) => asReport(error, dataDirOf(command)))
      show(flags, report, () => reportLines(report))
      if (!report.ok) process.exitCode = 1
    })
}

/** A data directory that can't be opened is reported in the same shape as any other problem. */
async function asReport(error: unknown, dataDir: string): Promise<DoctorReport> {
  const { checkOnlyDatabase } = await import('../../monitor/doctor/storage.ts')
  const damaged = await checkOnlyDatabase(dataDir)
  if (damaged) {
    const socket = await connectToSocket(dataDir, 'control.sock')
    socket?.destroy()
    return { running: socket !== null, ok: false, checks: [damaged] }
  }
  if (!(error instanceof StoreError)) throw error
  const message = `${error.message} Check --data, and that this is Hostyard's user.`
  const problems = [{ severity: 'error' as const, message }]
  const summary = 'The data directory, without which nothing else can be checked'
  return { running: false, ok: false, checks: [{ area: 'permissions', summary, problems }] }
}

function reportLines({ running, checks }: DoctorReport): string[] {
  const all = checks.flatMap(({ problems }) => problems)
  const errors = all.filter(({ severity }) => severity === 'error').length
  return [
    running ? 'The server is running.' : 'No server runs, so this checks what one would need.',
    ...checks.flatMap(({ area, summary, problems }) => {
      const fails = problems.some(({ severity }) => severity === 'error')
      return [
        `${fails ? 'FAIL' : problems.length > 0 ? 'warn' : 'ok  '} ${area.padEnd(12)}  ${summary}`,
        ...indented(problems.map(({ severity, message }) => `${severity}: ${message}`)),
      ]
    }),
    `${counted(errors, 'error')}, ${counted(all.length - errors, 'warning')}.`,
  ]
}
