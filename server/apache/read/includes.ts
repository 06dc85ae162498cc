import { errorAt } from '../../syntax/blocks.ts'
import type { Line } from '../../syntax/lines.ts'
import { directiveLine } from '../../syntax/print.ts'
import { commentedOut, type Node } from '../node.ts'
import { hasWildcard } from './glob.ts'
import type { Place, Reading } from './reading.ts'
import type { SourceFile } from './source.ts'

/** The files that an `Include` or `IncludeOptional` reads. */
export function includedFiles(
  reading: Reading,
  node: Node,
  line: Line,
  place: Place,
): SourceFile[] {
  const [pattern] = node.args
  if (!pattern || node.args.length > 1) {
    throw errorAt(line, `${node.name} takes one path. Quote a path that holds a space.`)
  }
  const files = reading.files.find(pattern, reading.serverRoot, place.files)
  const again = files.find(({ identity }) => place.files.includes(identity))
  if (again) throw errorAt(line, `Include cycle: ${again.name ?? pattern} includes itself.`)
  return files
}

/** Reports an include that matches no file, and gives what stays in its place. */
export function missingInclude(reading: Reading, node: Node, place: Place): Node {
  const text = directiveLine(node.name, node.args)
  const onDisk = reading.files.disk !== undefined
  const cause = onDisk ? `${text} matches no file.` : `${text} matches none of the files given.`
  const wildcard = hasWildcard(node.args[0] ?? '')
  reading.dependsOnDialect ||= wildcard
  // Before 2.4, a wildcard was allowed to match nothing.
  if (node.name === 'IncludeOptional' || (wildcard && reading.dialect !== '2.4')) {
    const linked = !onDisk && /-enabled\//.test(text)
    const severity = linked ? 'warning' : 'info'
    const advice = linked
      ? 'A browser leaves symlinks out: upload a copy made with "cp -rL", or use "hostyard import".'
      : 'It is kept as a comment.'
    const finding = onDisk ? undefined : ({ code: 'include-missing', severity } as const)
    reading.remark('noEffect', node, place, `${cause} ${advice}`, finding)
    return commentedOut(node)
  }
  const closes = place.section !== null
  const effect = closes ? ' It may hold access rules, so what it covers is refused.' : ''
  reading.remark(
    closes ? 'failsClosed' : 'noEffect',
    node,
    place,
    `${cause}${effect} Import the files together, or remove the line.`,
    { code: 'include-missing', severity: 'error' },
  )
  return node
}
