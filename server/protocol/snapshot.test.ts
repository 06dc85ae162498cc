import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { blankMainServer } from '../model/defaults.ts'
import { readSnapshot, SnapshotWriter } from './snapshot.ts'

const vhost = (id: string, position: number, note = '') => ({ id, position, note })

function start() {
  const dataDir = mkdtempSync(join(tmpdir(), 'hostyard-snapshot-'))
  onTestFinished(() => rmSync(dataDir, { recursive: true }))
  const config = { listeners: [], main: blankMainServer(), vhosts: [vhost('a', 1), vhost('b', 2)] }
  const writer = new SnapshotWriter(dataDir)
  writer.writeShared({ topic: 1 })
  writer.writeConfig({ revision: 4, config })
  return { dataDir, config, writer, file: join(dataDir, 'snapshot/config.v1.jsonl') }
}

it('reads the config with its edits, in order, up to one that is cut short', () => {
  const { dataDir, writer, file } = start()
  const listeners = [{ address: '*:80' }]
  writer.append({ from: 4, revision: 5, change: { put: [vhost('c', 0)], remove: ['a'] } })
  writer.append({ from: 5, revision: 7, change: { listeners, put: [vhost('b', -1)], remove: [] } })
  appendFileSync(file, '{"from":7,"revision":8,"change":{"put":[],"remove":["b"]')
  expect(readSnapshot(dataDir)).toEqual({
    revision: 7,
    config: { listeners, main: blankMainServer(), vhosts: [vhost('b', -1), vhost('c', 0)] },
    shared: { topic: 1 },
  })
})

it('is written whole only once the edits outweigh a megabyte', () => {
  const { dataDir, config, writer, file } = start()
  const wholeAt: number[] = []
  for (let revision = 5; revision < 30; revision++) {
    const change = { put: [vhost('a', 1, 'x'.repeat(100_000))], remove: [] }
    writer.append({ from: revision - 1, revision, change }, () => {
      wholeAt.push(revision)
      return { revision, config }
    })
  }
  expect([wholeAt, readSnapshot(dataDir).revision]).toEqual([[15, 26], 29])
  expect(statSync(file).size).toBeLessThan(400_000)
})
