import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import type { MemberStatus, SiteUpstreams, UpstreamStatus } from '../../model/upstream.ts'
import { allPages } from '../all-pages.ts'
import { withClient } from '../connect.ts'
import { addWriteFlags, jsonOption, writeQuery } from '../options.ts'
import type { JsonOption, WriteFlags } from '../options.ts'
import { counted, indented, show, table } from '../output.ts'
import { outcomeLines } from '../print/outcome.ts'
import { vhostIdOf } from './history.ts'

type DrainFlags = WriteFlags & { vhost?: string; balancer?: string }

const allUpstreams = (client: Client) => allPages((query) => read(client.upstreams.$get({ query })))

function row({ url, health, failure, requests, busy }: UpstreamStatus, ...marks: string[]) {
  const why = health === 'down' ? (failure?.reason ?? '') : ''
  return [url, [health, ...marks].join(', '), counted(requests, 'request'), `${busy} open`, why]
}

function memberRow(member: MemberStatus): string[] {
  const { role, drained } = member
  return row(member, ...(role === 'regular' ? [] : [role]), ...(drained ? ['drained'] : []))
}

function siteLines({ vhost, upstreams, balancers }: SiteUpstreams): string[] {
  return [
    vhost ? `${vhost.label} (${vhost.id})` : 'Main server',
    ...indented([
      ...table(upstreams.map((upstream) => row(upstream))),
      ...balancers.flatMap(({ name, method, members }) => [
        `${name}, ${method}`,
        ...indented(table(members.map(memberRow))),
      ]),
    ]),
  ]
}

function addDrainCommand(command: Command, drained: boolean): void {
  addWriteFlags(command)
    .option('--vhost <name-or-id>', 'in this vhost alone')
    .option('--balancer <name>', 'in this balancer alone')
    .action(async (member: string, flags: DrainFlags) => {
      const outcome = await withClient(command, async (client) => {
        const vhostId = flags.vhost && (await vhostIdOf(client, flags.vhost))
        const json = { member, drained, vhostId, balancer: flags.balancer }
        return read(client.upstreams.drain.$post({ query: writeQuery(flags), json }))
      })
      show(flags, outcome, () => outcomeLines(outcome))
    })
}

export function addUpstreamCommands(program: Command): void {
  const upstream = program.command('upstream').description('watch and drain proxied servers')

  upstream
    .command('list')
    .description("list the upstreams and the balancers' members, with their health")
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items: sites } = await withClient(command, allUpstreams)
      show(flags, { sites }, () => (sites.length > 0 ? sites.flatMap(siteLines) : 'No upstreams.'))
    })

  const drain = upstream.command('drain <member-url>')
  addDrainCommand(drain.description('send a member nothing but its sticky sessions'), true)
  const resume = upstream.command('resume <member-url>')
  addDrainCommand(resume.description('let a drained member take requests again'), false)
}
