import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, it, onTestFinished } from 'vitest'
import { killScripts } from './scripts.ts'

it('finds a script by its variables if its worker never gave its id, and ends no other', async () => {
  const name = `/no/such/${process.pid}.cgi`
  const [mine, other] = ['1', '2'].map((port) => {
    const env = { PATH: process.env.PATH, SCRIPT_FILENAME: name, REMOTE_PORT: port }
    const child = spawn('sleep', ['30'], { env, detached: true })
    onTestFinished(() => void child.kill())
    return child
  })
  killScripts([{ variables: [`SCRIPT_FILENAME=${name}`, 'REMOTE_PORT=1'] }])
  expect(await once(mine, 'exit')).toEqual([null, 'SIGKILL'])
  other.kill('SIGTERM')
  expect(await once(other, 'exit')).toEqual([null, 'SIGTERM'])
})
