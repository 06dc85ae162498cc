import { setTimeout as sleep } from 'node:timers/promises'
import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import type { LiveLog, LogLine } from '../../model/traffic.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { jsonOption, wholeNumber, type JsonOption } from '../options.ts'
import { counted, print, show, table, warn } from '../output.ts'
import { vhostIdOf } from './history.ts'

interface LogFlags extends JsonOption {
  lines: number
  follow?: boolean
  status?: string
  search?: string
}

const POLL_MS = 500
const PAGE = 1000

const UNAVAILABLE = {
  off: 'The server runs with --no-access-log, so it keeps no log of requests.',
  stopped: 'No server runs on this data directory. Its log files are in logs/ there.',
}

function describe(line: LogLine): string {
  const { time, client, status, method, host, target, bytes, milliseconds, trouble } = line
  const url = target.startsWith('/') ? `${host ?? ''}${target}` : target
  const text = `${time} ${client} ${status} ${method} ${url} ${bytes} B ${milliseconds} ms`
  return trouble ? `${text}: ${trouble}` : text
}

async function printLog(client: Client, site: string | undefined, flags: LogFlags): Promise<void> {
  const { status, search, json, follow } = flags
  const vhostId = site === undefined ? undefined : await vhostIdOf(client, site)
  const warned = new Set<string>()
  // Output that was lost sets an exit status.
  for (let after = 0, limit = flags.lines; !process.exitCode; limit = PAGE) {
    const query = { vhostId, status, search, after: String(after), limit: String(limit) }
    const log: LiveLog = await read(client.logs.$get({ query }))
    if (log.state !== 'on') throw new CommandError(UNAVAILABLE[log.state])
    const thinned = log.thinned ? ['Requests come too fast to show all. The files have all.'] : []
    for (const warning of [...log.troubles, ...thinned]) {
      if (!warned.has(warning)) warn(warning)
      warned.add(warning)
    }
    after = log.items[0]?.id ?? after
    print(log.items.toReversed().map((line) => (json ? JSON.stringify(line) : describe(line))))
    if (!follow) return
    await sleep(POLL_MS)
  }
}

export function addLogCommands(program: Command): void {
  program
    .command('logs [site]')
    .description('show the last requests to the server, or to one vhost by its name or id')
    .option('-n, --lines <count>', 'how many, up to 1000', wholeNumber, 50)
    .option('-f, --follow', 'go on showing requests as they come')
    .option('--status <status>', 'only those like 404 or 5xx, or "errors"')
    .option('--search <words>', 'only those that hold all these words')
    .addOption(jsonOption())
    .action((site: string | undefined, flags: LogFlags, command: Command) =>
      withClient(command, (client) => printLog(client, site, flags)),
    )

  program
    .command('unknown-hosts')
    .description('list the host names that were asked for and that no vhost has')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const hosts = await withClient(command, (client) =>
        read(client.traffic['unknown-hosts'].$get()),
      )
      const rows = hosts.items.map(({ name, address, requests, primary }) => [
        name,
        address,
        counted(requests, 'request'),
        `answered by ${primary?.label ?? 'the main server'}`,
      ])
      show(flags, hosts, () => (rows.length > 0 ? table(rows) : 'No unknown host names.'))
    })
}
