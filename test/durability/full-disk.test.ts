import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { childrenOf } from '../support/processes.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

const DISK_BYTES = 8 * 1024 * 1024

/** Moves the data directory to a small disk, if this user may mount one. */
function mountSmallDisk({ dataDir, folder }: Hostyard): boolean {
  const kept = join(folder, 'kept')
  renameSync(dataDir, kept)
  mkdirSync(dataDir)
  const { status } = spawnSync('mount', [
    '-t',
    'tmpfs',
    '-o',
    `size=${DISK_BYTES}`,
    'tmpfs',
    dataDir,
  ])
  cpSync(kept, dataDir, { recursive: true })
  return status === 0
}

it.skipIf(process.platform !== 'linux')(
  'refuses writes on a full disk, and serves on',
  async () => {
    const hostyard = await Hostyard.start()
    const port = await unusedPort()
    await hostyard.load(`Listen 127.0.0.1:${port}\nDocumentRoot ${hostyard.root('site')}`)
    await hostyard.kill()
    const mounted = mountSmallDisk(hostyard)
    onTestFinished(async () => {
      await hostyard.kill()
      if (mounted) execFileSync('umount', [hostyard.dataDir])
      await hostyard.stop()
    })
    await hostyard.serve()
    const ballast = join(hostyard.dataDir, 'ballast')
    const limitFiles = (size: string) =>
      execFileSync('prlimit', [
        '--pid',
        String(childrenOf(hostyard.pid, 'control')[0]),
        `--fsize=${size}:`,
      ])
    const before = await hostyard.export()
    const site = { addresses: ['*:80'], serverName: 'late.test' }

    if (mounted) expect(() => writeFileSync(ballast, Buffer.alloc(DISK_BYTES))).toThrow('ENOSPC')
    else limitFiles('1')
    const writes: Parameters<Hostyard['call']>[] = [
      ['POST', '/vhosts', site],
      ['POST', '/vhosts', { ...site, note: 'long '.repeat(1_000_000) }],
      ['POST', '/tokens', { name: 'late' }],
      ['POST', '/drafts', {}],
      ['PUT', '/password-files/staff/users/bo', { password: 'pw' }],
    ]
    for (const write of writes) {
      expect((await hostyard.call(...write)).body, write[1]).toMatchObject({
        status: 507,
        detail: expect.stringMatching(/disk is full.*Nothing was changed/),
      })
    }
    expect(await hostyard.export()).toBe(before)
    expect((await rawRequest({ port })).body).toBe('site')

    if (mounted) rmSync(ballast)
    else limitFiles('unlimited')
    expect((await hostyard.call('POST', '/vhosts', site)).status).toBe(201)
    const after = await hostyard.export()
    await hostyard.kill('SIGKILL')
    await hostyard.serve()
    expect(await hostyard.export()).toBe(after)
  },
)
