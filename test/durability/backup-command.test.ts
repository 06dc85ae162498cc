import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { HOSTYARD } from '../support/command.ts'
import { runCli, temporaryFolder } from '../support/hostyard.ts'

const folder = temporaryFolder()
const at = (name: string) => join(folder, name)
const cli = (...args: string[]) => runCli(['--data', at('data'), ...args])
beforeAll(() => {
  writeFileSync(at('a.conf'), 'Listen 127.0.0.1:8081')
  return cli('import', at('a.conf'))
})
afterAll(() => rmSync(folder, { recursive: true }))

it('refuses a data directory with no database, each time, and creates nothing', async () => {
  for (const attempt of ['first', 'second']) {
    const { status, stderr } = await runCli(['--data', at('mistyped'), 'backup', at(attempt)])
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(`${at('mistyped')} holds no config`),
    ])
    expect([attempt, 'mistyped'].map(at).filter(existsSync)).toEqual([])
  }
})

it('refuses the empty database that another command has left', async () => {
  await runCli(['--data', at('empty'), 'status'])
  const { status, stderr } = await runCli(['--data', at('empty'), 'backup', at('none')])
  expect([status, stderr]).toEqual([1, expect.stringContaining('holds no config')])
})

it('makes a missing folder and replaces a backup', async () => {
  expect((await cli('backup', at('new/'))).status).toBe(0)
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
  expect(String(stdout)).toMatch(new RegExp(`^Restored the backup .* into ${at('other')}\\.`))
})

it('writes into HOSTYARD_BACKUP_DIR when it is given no place', () => {
  const env = { ...process.env, HOSTYARD_BACKUP_DIR: at('new/folder') }
  spawnSync(process.execPath, [...HOSTYARD, 'backup', '--data', at('data')], { env, cwd: folder })
  expect(readdirSync(at('new/folder'))).toEqual([expect.stringMatching(/^hostyard-.*\.tar\.gz$/)])
})
