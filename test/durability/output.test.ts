import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { HOSTYARD } from '../support/command.ts'
import { Hostyard } from '../support/hostyard.ts'

let hostyard: Hostyard

/** Runs a shell's line in which "$@" is the command. */
function shell(line: string) {
  const command = [process.execPath, ...HOSTYARD, '--data', hostyard.dataDir]
  return spawnSync('bash', ['-o', 'pipefail', '-c', line, 'bash', ...command], {
    cwd: hostyard.folder,
    encoding: 'utf8',
  })
}

beforeAll(async () => {
  hostyard = await Hostyard.start()
  // More than a pipe holds.
  const rules = Array.from({ length: 40 }, (_, n) => `SetEnv V${n} ${'x'.repeat(4000)}`)
  await hostyard.load(rules.join('\n'))
})
afterAll(() => hostyard.stop())

it.each([
  'ulimit -f 1; "$@" export > out',
  'ulimit -f 1; "$@" backup - > out',
  'ulimit -f 1; "$@" --help > out',
  '"$@" history --json > /dev/full',
])('fails when its output is cut short: %s', (line) => {
  const { status, stderr } = shell(line)
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^hostyard: The output is incomplete \(.*\n$/),
  ])
})

it('gives all of it to a slow reader, and fails quietly when the reader leaves', async () => {
  expect(
    shell('"$@" export | { read -r first; sleep 0.2; echo "$first"; cat; } > out').status,
  ).toBe(0)
  expect(readFileSync(join(hostyard.folder, 'out'), 'utf8')).toBe(await hostyard.export())
  expect(shell('"$@" export | head -c 1')).toMatchObject({ status: 141, stderr: '' })
})
