import type { Readable } from 'node:stream'
import type { HeaderList } from '../../directives/header-list.ts'

/** What a script is given. It yields its output, and throws `ScriptFailure`. */
export interface Job {
  variables: ReadonlyMap<string, string>
  body: Readable | null
  /** Takes what the script writes to its standard error. */
  log: (bytes: Buffer) => void
  /** Aborted when the client leaves. */
  signal: AbortSignal
}

/** The message is for the error log. */
export class ScriptFailure extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

const LONGEST_HEAD = 256 * 1024
const HEADER = /^([!#$%&'*+.^`|~\w-]+):(.*)$/s

function parseLine(line: string, name: string): HeaderList[number] {
  const [, field, value = ''] = HEADER.exec(line) ?? []
  if (field) return [field, value.replace(/^[ \t]+/, '')]
  const shown = JSON.stringify(line.slice(0, 60))
  throw new ScriptFailure(500, `${name} began with ${shown}, which is no header.`)
}

/**
 * Reads a script's output up to the empty line, and gives its headers and the body's first bytes.
 * A script whose file name starts with `nph-` writes a status line in place of `Status`.
 */
export async function readHead(
  output: AsyncIterator<Buffer>,
  name: string,
): Promise<{ headers: HeaderList; rest: Buffer }> {
  const headers: HeaderList = []
  let rest: Buffer = Buffer.alloc(0)
  for (let size = 0; size <= LONGEST_HEAD;) {
    const next = await output.next()
    if (next.done) throw new ScriptFailure(500, `${name} ended before its headers did.`)
    size += next.value.length
    rest = rest.length === 0 ? next.value : Buffer.concat([rest, next.value])
    for (let end = rest.indexOf('\n'); end >= 0; end = rest.indexOf('\n')) {
      const line = rest.toString('latin1', 0, end).replace(/\r$/, '')
      rest = rest.subarray(end + 1)
      if (line === '') return { headers, rest }
      const raw = headers.length === 0 && /\/nph-[^/]*$/.test(name)
      headers.push(parseLine(raw ? line.replace(/^HTTP\/[\d.]+/, 'Status:') : line, name))
    }
  }
  throw new ScriptFailure(500, `${name} wrote more than ${LONGEST_HEAD / 1024} KiB of headers.`)
}
