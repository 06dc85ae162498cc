import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { rotateIfFull } from './rotate.ts'

it('keeps the four newest full logs, and leaves one with room alone', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-logs-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const content of ['full 1', 'full 2', 'full 3', 'full 4', 'full 5', 'full 6', 'room']) {
    writeFileSync(join(folder, 'log'), content)
    await rotateIfFull(join(folder, 'log'), 6)
  }
  const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')])
  expect(Object.fromEntries(files)).toEqual({
    log: 'room',
    'log.1': 'full 6',
    'log.2': 'full 5',
    'log.3': 'full 4',
    'log.4': 'full 3',
  })
})
