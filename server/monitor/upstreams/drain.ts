import { replaceAt } from '../../model/directive.ts'
import { ownBalancers } from '../../analysis/served.ts'
import { toText } from '../../directives/bytes.ts'
import type { Vhost } from '../../model/config.ts'
import type { Edit } from '../../model/edit.ts'
import { withStatus } from '../../model/parameters.ts'
import type { Drain } from '../../model/upstream.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Changes } from '../../changes/changes.ts'
import { changeForEdits } from '../../changes/edits.ts'
import { notFound } from '../../model/refusal.ts'
import { getVhost } from '../../changes/vhosts.ts'
import { write, type WriteOptions } from '../../changes/write.ts'

const bare = (url: string) => url.replace(/^balancer:\/\/|\/$/gi, '').toLowerCase()

function editsFor(table: RoutingTable, vhost: Vhost | null, drain: Drain): Edit[] {
  const members = ownBalancers(table, vhost)
    .filter(({ name }) => bare(drain.balancer ?? toText(name)) === bare(toText(name)))
    .flatMap((balancer) => balancer.members)
    .filter(
      ({ url, at }) =>
        bare(toText(url)) === bare(drain.member) ||
        at.socket === drain.member.replace(/^unix:/, ''),
    )
  if (members.length === 0) return []
  const directives = members.reduce(
    (tree, { source }) =>
      replaceAt(tree, source.path ?? [], (line) => [
        { ...line, args: withStatus(line.args, 'N', drain.drained ? 'N' : '') },
      ]),
    (vhost ?? table.main).directives,
  )
  const patch = { directives }
  return [vhost ? { kind: 'update', id: vhost.id, patch } : { kind: 'main', patch }]
}

/** Sets or clears `status=+N` on a member. As a revision, that outlives workers and restarts. */
export function drainMember(changes: Changes, options: WriteOptions, drain: Drain) {
  const { stored } = changes
  const { vhostId, member, drained } = drain
  return write(changes, options, () => {
    const named = typeof vhostId === 'string' ? getVhost(stored, vhostId) : vhostId
    const servers = named === undefined ? [null, ...stored.vhosts] : [named]
    const edits = servers.flatMap((vhost) => editsFor(stored.table, vhost, drain))
    if (edits.length === 0) throw notFound(`balancer member ${member}`)
    const message = `${drained ? 'Drain' : 'Resume'} ${member}`
    return { change: changeForEdits(stored, edits), message }
  })
}
