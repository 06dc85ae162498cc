import type { Command } from 'commander'
import { askSupervisor, connectToSocket } from '../../protocol/local-sockets.ts'
import { CommandError } from '../command-error.ts'
import { dataDirOf } from '../connect.ts'
import { print } from '../output.ts'

const STOPPED =
  'The server was told to stop during the restart, and is stopping. Start it again to serve the sites.'

export function addRestartCommand(program: Command): void {
  program
    .command('restart')
    .description('move the running server to the package as now installed, with no outage')
    .action(async (_: unknown, command: Command) => {
      const dataDir = dataDirOf(command)
      const answer = await askSupervisor(dataDir, { type: 'restart' })
      if (!answer) throw new CommandError(await whyNoAnswer(dataDir))
      const { version, error, stopping } = answer
      if (stopping) throw new CommandError(STOPPED)
      if (error === null) return print(`Restarted. Hostyard ${version} serves the sites.`)
      const still =
        version === null ? 'The old workers serve on.' : `Hostyard ${version} serves on.`
      throw new CommandError(`The installed version can't start. ${error}\n${still}`)
    })
}

async function whyNoAnswer(dataDir: string): Promise<string> {
  const older = await connectToSocket(dataDir, 'control.sock')
  older?.destroy()
  return older
    ? `The server on ${dataDir} is too old to restart itself. Stop it, and start it again.`
    : `No server runs on ${dataDir}, or this user may not reach it. Start one with "hostyard serve".`
}
