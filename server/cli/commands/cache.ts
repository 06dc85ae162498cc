import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import { formatBytes } from '../../model/byte-size.ts'
import type { CacheFigures, SiteCache } from '../../model/cache.ts'
import { allPages } from '../all-pages.ts'
import { withClient } from '../connect.ts'
import { jsonOption, type JsonOption } from '../options.ts'
import { counted, show, table } from '../output.ts'
import { vhostIdOf } from './history.ts'

type PurgeFlags = JsonOption & { vhost?: string; prefix?: boolean }

const wholeReport = (client: Client) => allPages((query) => read(client.cache.$get({ query })))

function cells({ hitRate, entries, bytes }: CacheFigures): string[] {
  const rate = hitRate === null ? 'no requests' : `${Math.round(hitRate * 100)}% hits`
  return [rate, counted(entries, 'response'), formatBytes(bytes)]
}

function siteRow(site: SiteCache): string[] {
  const { vhost, limit, sharesLimit, trouble } = site
  const bound = `of ${formatBytes(limit)}${sharesLimit ? ', shared' : ''}`
  const name = vhost ? `${vhost.label} (${vhost.id})` : 'Main server'
  return [name, ...cells(site), bound, trouble ?? '']
}

export function addCacheCommands(program: Command): void {
  const cache = program.command('cache').description('watch and purge the cache')

  cache
    .command('status')
    .description("show each site's hit rate and size")
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const report = await withClient(command, wholeReport)
      const rows = [...report.items.map(siteRow), ['In all', ...cells(report)]]
      show(flags, report, () => (report.total > 0 ? table(rows) : 'No site has CacheEnable.'))
    })

  cache
    .command('purge [url]')
    .description('remove the stored responses of a URL or a path, or all of them')
    .option('--prefix', 'and of every URL that starts with it')
    .option('--vhost <name-or-id>', 'in this vhost alone')
    .addOption(jsonOption())
    .action(async (url: string | undefined, flags: PurgeFlags, command: Command) => {
      const purged = await withClient(command, async (client) => {
        const vhostId = flags.vhost === undefined ? undefined : await vhostIdOf(client, flags.vhost)
        return read(client.cache.purge.$post({ json: { url, prefix: flags.prefix, vhostId } }))
      })
      const what = `${counted(purged.entries, 'response')}, ${formatBytes(purged.bytes)}`
      show(flags, purged, () => `Purged ${what}.`)
    })
}
