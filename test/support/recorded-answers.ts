import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { PreviewRequest } from '../../server/model/preview.ts'
import { rawRequest } from './raw-http.ts'

export interface RecordedAnswer {
  status: number | 'refused'
  /** Relative to the case's root. */
  file?: string
  location?: string
}

export type RecordedRequest = Pick<PreviewRequest, 'ip' | 'port' | 'host' | 'target' | 'client'>

export interface RecordedCase {
  name: string
  dialect: '1.3' | '2.4'
  config: string
  files: string[]
  requests: (RecordedRequest & { answer: RecordedAnswer })[]
}

export function recordedCases(set: string): RecordedCase[] {
  const text = readFileSync(new URL(`../apache-answers/${set}.jsonl`, import.meta.url), 'utf8')
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as RecordedCase)
}

/** Creates a case's files under `root`, and gives its config. */
export function layOut({ files, config }: RecordedCase, root: string): string {
  for (const name of files) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), `FILE ${name}\n`)
  }
  return config.replaceAll('@ROOT@', root)
}

/** What the server on the request's address answers, in the shape of a recording. */
export async function answerOnWire(request: RecordedRequest): Promise<RecordedAnswer> {
  try {
    const { status, body, headers } = await rawRequest(request)
    return { status, file: /^FILE (.*)\n$/.exec(body)?.[1], location: headers.location }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') return { status: 'refused' }
    throw error
  }
}
