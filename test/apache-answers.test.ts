import { join, relative } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { importConfig } from '../server/apache/import.ts'
import { createEnvironment } from '../server/routing/environment.ts'
import { preview } from '../server/routing/preview.ts'
import { answerOnWire, layOut, recordedCases } from './support/recorded-answers.ts'
import type { RecordedAnswer, RecordedRequest } from './support/recorded-answers.ts'
import { startSites, type Sites } from './support/sites.ts'

const cases = ['classic-setups', 'selection-1.3', 'selection-2.4'].flatMap(recordedCases)

let sites: Sites
beforeAll(async () => {
  sites = await startSites({ count: 2 })
})
afterAll(() => sites.stop())

async function answerInPreview(request: RecordedRequest, root: string): Promise<RecordedAnswer> {
  const answer = await preview(sites.table, request, createEnvironment({ hidden: [sites.dataDir] }))
  if (!answer.listening) return { status: 'refused' }
  if (answer.upstream !== null) {
    // A preview contacts no upstream. The recorded ones are this same server, so ask it in turn.
    const { hostname, port, host, pathname } = new URL(answer.upstream)
    return answerInPreview({ ip: hostname, port: Number(port), host, target: pathname }, root)
  }
  return {
    status: answer.status ?? 0,
    file: answer.file === null ? undefined : relative(root, answer.file),
    location: answer.location ?? undefined,
  }
}

it('covers all 3,873 recorded answers', () => {
  expect(cases.flatMap(({ requests }) => requests)).toHaveLength(3873)
})

// The same workers take one config after another, so every case also follows a live swap.
describe.each(cases)('$name ($dialect)', (recorded) => {
  let root: string
  beforeAll(async () => {
    root = join(sites.root, String(cases.indexOf(recorded)))
    const text = layOut(recorded, root)
    const { config } = await importConfig({ text }, { dialect: recorded.dialect })
    const remove = sites.table.config().vhosts.map(({ id }) => id)
    await sites.apply({
      listeners: config.listeners,
      main: config.main,
      put: config.vhosts,
      remove,
    })
  })

  it.each([
    ['on real sockets', answerOnWire],
    ['in the preview', answerInPreview],
  ])('answers as Apache did %s', async (_where, ask) => {
    const answers = []
    for (const { answer: _recorded, ...request } of recorded.requests) {
      answers.push({ ...request, answer: await ask(request, root) })
    }
    expect(answers).toEqual(recorded.requests)
  })
})
