import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import type { RoutingMap } from '../../model/routing-map.ts'
import { withClient } from '../connect.ts'
import { addSourceFlags, candidateFrom, jsonOption } from '../options.ts'
import type { JsonOption, SourceFlags } from '../options.ts'
import { show } from '../output.ts'
import { mapLines } from '../print/map.ts'
import { traceLines } from '../print/trace.ts'
import { addRequestFlags, urlRequest, type RequestFlags } from './request-flags.ts'

interface ExplainFlags extends RequestFlags, SourceFlags, JsonOption {
  config?: string
  draft?: string
  follow?: boolean
  send?: boolean
}

const PAGE = 1000

export function addExplainCommands(program: Command): void {
  addSourceFlags(addRequestFlags(program.command('explain <url>')))
    .description('show which vhost answers a URL, with what, and why')
    .option('--config <file>', 'ask this file, not the stored config')
    .option('--draft <id>', 'ask the config as it would be after this draft')
    .option('-L, --follow', 'follow redirects')
    .option('--send', "also send the request to this server's listener; exit 1 unless both agree")
    .addOption(jsonOption())
    .action(async (url: string, flags: ExplainFlags, command: Command) => {
      const candidate = { draftId: flags.draft, ...(await candidateFrom(flags.config, flags)) }
      const json = { request: urlRequest(url, flags), follow: flags.follow, ...candidate }
      await withClient(command, async (client) => {
        const trace = await read(client.trace.$post({ json }))
        const { preview, request, curl } = trace.hops[0] ?? {}
        const live =
          flags.send && request && (await read(client.trace.send.$post({ json: { request } })))
        show(flags, { ...preview, request, curl, ...trace, live }, () => [
          ...traceLines(trace),
          ...(live ? ['', live.message, ...live.differences] : []),
        ])
        if (live && live.outcome !== 'agrees') process.exitCode = 1
      })
    })

  program
    .command('routes')
    .description('print the routing map: listeners, address groups and vhosts in match order')
    .option('--draft <id>', 'as it would be after this draft')
    .addOption(jsonOption())
    .action(async (flags: JsonOption & { draft?: string }, command: Command) => {
      const map = await withClient(command, (client) => wholeMap(client, flags.draft))
      show(flags, map, () => mapLines(map))
    })
}

async function wholeMap(client: Client, draftId?: string): Promise<RoutingMap> {
  const page = (offset: number) =>
    read(client.map.$get({ query: { draftId, offset, limit: PAGE, perGroup: PAGE } }))
  const map = await page(0)
  for (let offset = PAGE; offset < map.totalGroups; offset += PAGE) {
    const { groups, listeners } = await page(offset)
    map.groups.push(...groups)
    for (const [index, { routes }] of listeners.entries()) {
      map.listeners[index]?.routes.push(...routes.filter(({ group }) => group !== null))
    }
  }
  for (const { address, total, vhosts } of map.groups) {
    for (let offset = PAGE; offset < total; offset += PAGE) {
      const query = { draftId, address, offset, limit: PAGE }
      vhosts.push(...(await read(client.map.group.$get({ query }))).vhosts)
    }
  }
  return map
}
