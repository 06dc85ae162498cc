import { chmodSync, linkSync, mkdirSync, mkdtempSync, realpathSync, renameSync } from 'node:fs'
import { rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { diskFiles } from './disk-files.ts'
import { DiskWatch } from './disk-watch.ts'

let root: string
const at = (name: string) => join(root, name)
const FILE = 'sites/shop/www/index.html'

function write(name: string, text = 'changed') {
  mkdirSync(dirname(at(name)), { recursive: true })
  writeFileSync(at(name), text)
}

beforeEach(() => {
  root = realpathSync(mkdtempSync(join(tmpdir(), 'hostyard-watch-')))
  write(FILE, 'old')
  write('sites/blog/www/index.html', 'old')
})
afterEach(() => rmSync(root, { recursive: true }))

const replaceFolder = (folder: string) => () => {
  renameSync(at(folder), at('gone'))
  write(FILE)
}

const CHANGES: Record<string, () => void> = {
  'a write in place': () => write(FILE),
  'a file moved over it': () => {
    write('new')
    renameSync(at('new'), at(FILE))
  },
  'a removal and a new file': () => {
    rmSync(at(FILE))
    write(FILE)
  },
  'a write through a new hard link': () => {
    linkSync(at(FILE), at('link'))
    write('link')
  },
  'a new folder in place of its own': replaceFolder('sites/shop/www'),
  'a new folder further up': replaceFolder('sites'),
  'a symlink in place of its folder': () => {
    write('other/index.html')
    renameSync(at('sites/shop/www'), at('gone'))
    symlinkSync(at('other'), at('sites/shop/www'))
  },
}

it.each(Object.entries(CHANGES))('sees %s in a watched path', async (_, change) => {
  const files = diskFiles({ hidden: [], mostPolls: 0 })
  const size = () => files.stat(at(FILE)).size
  expect(size()).toBe('old'.length)
  await sleep(60)
  expect(size()).toBe('old'.length)
  change()
  // Far less than the time after which a watched path is looked at anyway.
  await expect.poll(size, { timeout: 5000 }).toBe('changed'.length)
  await sleep(60)
  size()
  write(FILE, 'changed again')
  await expect.poll(size, { timeout: 5000 }).toBe('changed again'.length)
})

it("reports the paths below a folder whose mode changes, and not its neighbour's", async () => {
  // The earlier tests' watches have yet to hear that this folder was made.
  await sleep(60)
  const reported: string[] = []
  const watch = new DiskWatch((path) => reported.push(path))
  const [shop, blog] = [at(FILE), at('sites/blog/www/index.html')]
  expect([shop, blog].map((path) => watch.add(path, statSync(path).dev))).toEqual([true, true])
  chmodSync(at('sites/shop/www'), 0o700)
  await expect.poll(() => reported).toContain(shop)
  expect([watch.has(shop), watch.has(blog)]).toEqual([false, true])
  watch.clear()
  expect(reported).toContain(blog)
})

it('leaves a file system that it cannot vouch for to polling', () => {
  const watch = new DiskWatch(() => {})
  expect(watch.add('/proc/version', statSync('/proc/version').dev)).toBe(false)
})
