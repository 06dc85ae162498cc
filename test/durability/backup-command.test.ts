import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { HOSTYARD } from '../support/command.ts'
import { runCli, temporaryFolder } from '../support/hostyard.ts'

const folder = temporaryFolder()
const at = (name: string) => join(folder, name)
const cli = (...args: string[]) => runCli(['--data', at('data'), ...args])
afterAll(() => rmSync(folder, { recursive: true }))

it('warns of a new data directory, makes a missing folder and replaces a backup', async () => {
  const first = await cli('backup', at('new/'))
  expect([first.status, first.stderr]).toEqual([
    0,
    expect.stringContaining(`${at('data')} was new`),
  ])
  const again = await cli('backup', at(`new/${readdirSync(at('new'))[0]}`))
  expect([again.status, again.stderr]).toEqual([0, ''])
})

it('replaces nothing but a backup', async () => {
  writeFileSync(at('notes'), 'mine')
  symlinkSync(at('data'), at('link'))
  for (const name of ['data/hostyard.db', 'link/hostyard.db-wal', 'notes']) {
    expect((await cli('backup', at(name))).status).toBe(1)
  }
  expect(readFileSync(at('notes'), 'utf8')).toBe('mine')
})

it('restores from the standard input', async () => {
  await cli('backup', at('piped'))
  const args = [...HOSTYARD, '--data', at('other'), 'restore', '-']
  const { stdout } = spawnSync(process.execPath, args, { input: readFileSync(at('piped')) })
  expect(String(stdout)).toContain('Restored the backup')
})
