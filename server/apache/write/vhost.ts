import type { VhostFields } from '../../model/config.ts'
import { isWildcard, parseServerName } from '../../model/host-name.ts'
import { commentLines, directiveLine } from '../../syntax/print.ts'
import { ADDRESS_NAME, NOTE, OFF, TAGS } from '../markers.ts'
import { Block } from './block.ts'

/** `additions` are lines that only Apache needs. They stand between the fields and the rest. */
export function writeVhost(
  vhost: VhostFields,
  additions: readonly string[] = [],
  places?: Map<string, number>,
): string[] {
  const block = new Block(places)
  const { comments, serverName, tags, note } = vhost
  const opening = `<${directiveLine('VirtualHost', vhost.addresses)}>`
  block.line(opening, comments.addresses, 0, 'addresses')
  if (note) block.add([directiveLine(NOTE, [note])], 1)
  if (tags.length > 0) block.add([directiveLine(TAGS, tags)], 1)
  for (const { name, address } of vhost.addressNames) {
    block.add([directiveLine(ADDRESS_NAME, address === null ? [name] : [name, address])], 1)
  }
  block.field(vhost, 'serverName', 'ServerName', serverName, 1, serverNamePrefix(serverName))
  block.field(vhost, 'serverAliases', 'ServerAlias', vhost.serverAliases, 1)
  block.field(vhost, 'serverPath', 'ServerPath', vhost.serverPath, 1)
  block.field(vhost, 'documentRoot', 'DocumentRoot', vhost.documentRoot, 1)
  block.add(additions, 1)
  block.directives(vhost.directives, 1)
  block.add(['</VirtualHost>'])
  if (vhost.enabled) return block.lines
  const above = commentLines(comments.addresses).length
  return block.lines.map((line, index) => (index < above ? line : OFF + line))
}

/** Apache won't start with a wildcard in `ServerName`. */
export function serverNamePrefix(serverName: string | null): string {
  return serverName !== null && isWildcard(parseServerName(serverName).name) ? OFF : ''
}
