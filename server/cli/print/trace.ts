import type { Answer, Step } from '../../model/preview.ts'
import type { Hop, Trace } from '../../model/trace.ts'
import { indented, table } from '../output.ts'

export function answerLine({ listening, vhost, status, file, location, upstream }: Answer): string {
  if (!listening) return 'nothing listens there'
  const label = vhost?.label ?? 'the main server'
  if (status === null && upstream === null) return `the TLS handshake with ${label} fails`
  if (status === null) return `${label} passes it to ${upstream}`
  const what = location === null ? (file === null ? '' : ` with ${file}`) : ` to ${location}`
  return `${label} answers ${status}${what}`
}

export function traceLines({ hops, end, message }: Trace): string[] {
  const lines = hops.flatMap((hop, index) => [...(index > 0 ? [''] : []), ...hopLines(hop)])
  return end === 'answered' ? lines : [...lines, '', message]
}

function hopLines({ url, preview, curl }: Hop): string[] {
  return [
    `${url}: ${answerLine(preview)}`,
    '',
    ...indented(table(preview.steps.map(stepRow))),
    '',
    `  ${curl}`,
  ]
}

function stepRow({ phase, outcome, text, captures = [], source }: Step): string[] {
  const notes = captures.map((capture, index) => `$${index}=${JSON.stringify(capture)}`)
  if (source?.htaccess) notes.push(`${source.htaccess.file}:${source.htaccess.line}`)
  const story = notes.length > 0 ? `${text} (${notes.join(', ')})` : text
  return [phase, outcome === 'note' ? '' : outcome, story]
}
