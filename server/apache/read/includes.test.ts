import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { importConfig } from '../import.ts'

const site = (name, line = '') => `<VirtualHost *:80>\nServerName ${name}\n${line}\n</VirtualHost>`
const namesIn = ({ config }) => config.vhosts.map(({ serverName }) => serverName).join(' ')

function layOut(files) {
  const root = mkdtempSync(join(tmpdir(), 'hostyard-tree-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
  }
  return root
}

const fromDisk = (files) => importConfig({ diskPath: join(layOut(files), Object.keys(files)[0]) })
const fromUpload = (files) =>
  importConfig({
    files: Object.entries(files).map(([path, text]) => ({ path, bytes: Buffer.from(text) })),
  })

describe.each([
  ['the disk', fromDisk],
  ['an upload', fromUpload],
])('a tree from %s', (_, read) => {
  it("follows globs and folders in Apache's order, skipping dot files", async () => {
    const imported = await read({
      'etc/httpd.conf': 'Include s*/[a-zB]?.conf\nIncludeOptional none/*\nInclude more',
      'etc/sites/a1.conf': site('a1'),
      'etc/sites/B1.conf': site('B1'),
      'etc/sites/a1.conf.bak': site('backup'),
      'etc/sites/.a.conf': site('hidden'),
      'etc/more/deep/x': site('deep'),
    })
    expect(namesIn(imported)).toBe('B1 a1 deep')
    expect(imported.report.vhosts[0]).toMatchObject({
      file: expect.stringMatching(/etc\/sites\/B1\.conf$/),
      line: 1,
    })
  })

  it('finds the files of a tree that was copied from its ServerRoot', async () => {
    const imported = await read({
      'httpd/conf/httpd.conf': 'ServerRoot /nonexistent/httpd\nInclude conf.d/*.conf',
      'httpd/conf.d/a.conf': site('a'),
    })
    expect(namesIn(imported)).toBe('a')
  })

  it('finds the files of a tree from Windows', async () => {
    const imported = await read({
      'conf/httpd.conf':
        'Define ROOT "C:/Apache24"\nServerRoot "${ROOT}"\nInclude "${ROOT}\\conf\\extra\\a.conf"',
      'conf/extra/a.conf': site('a'),
    })
    expect(namesIn(imported)).toBe('a')
  })

  it('takes variables from envvars without running it', async () => {
    const { config, report } = await read({
      'apache2.conf': 'DocumentRoot ${ROOT}/${SITE}\nSetEnv A ${RUN}${PRIVATE}',
      envvars: [
        'if [ -n "$X" ] ; then\n  SUFFIX=-x\nelse\n  SUFFIX=\nfi',
        'export ROOT="/srv$SUFFIX"\n: ${SITE:=www}\nexport SITE',
        'export RUN=$(id)\nPRIVATE=1',
      ].join('\n'),
    })
    expect(config.main.documentRoot).toBe('/srv/www')
    expect(report.missingVariables).toEqual(['RUN', 'PRIVATE'])
  })

  it('names the file and line of an error or a cycle', async () => {
    const tree = (text) => read({ 'httpd.conf': 'Include a.conf', 'a.conf': text })
    await expect(tree('\n<Files x>')).rejects.toThrow('a.conf, line 2: <Files> was not closed')
    await expect(tree('Include httpd.conf')).rejects.toThrow('a.conf, line 1: Include cycle')
    await expect(tree('\0\x01\x02\x03\x04')).rejects.toThrow('a.conf: This looks like a binary')
  })

  it('refuses includes that multiply without end', async () => {
    const files = Array.from({ length: 40 }, (_, n) => [`f${n}`, `Include f${n + 1}\n`.repeat(2)])
    const tree = { 'httpd.conf': 'Include f0', ...Object.fromEntries(files), f40: 'A' }
    await expect(read(tree)).rejects.toThrow('run away')
  })
})

describe('the disk', () => {
  it('is never read for a text or an upload', async () => {
    const text = `Include ${layOut({ 'a.conf': site('secret') })}/a.conf`
    for (const imported of [await importConfig({ text }), await fromUpload({ 'b.conf': text })]) {
      expect(imported.config.vhosts).toEqual([])
      expect(imported.findings).toMatchObject([{ code: 'include-missing', severity: 'error' }])
    }
  })

  it('refuses a folder that contains itself', async () => {
    const root = layOut({ 'httpd.conf': 'Include sites', 'sites/a': '' })
    symlinkSync('.', join(root, 'sites/self'))
    await expect(importConfig({ diskPath: root })).rejects.toThrow('Include cycle')
  })

  it('keeps the root that a relative path depends on', async () => {
    const root = layOut({ 'conf/httpd.conf': 'DocumentRoot htdocs', 'htdocs/index.html': '' })
    const { config } = await importConfig({ diskPath: root })
    expect(config.main.directives).toEqual([{ name: 'ServerRoot', args: [root] }])
  })
})

describe('an upload', () => {
  it('matches absolute includes by the end of their path', async () => {
    const imported = await fromUpload({
      'copy/httpd.conf': 'Include /etc/httpd/sites/*.conf\nInclude C:\\Apache\\extra\\b.conf',
      'copy/sites/a.conf': site('a'),
      'copy/b.conf': site('b'),
    })
    expect(namesIn(imported)).toBe('a b')
  })

  it('with no main file, reads each config that no other includes', async () => {
    const imported = await fromUpload({
      'b.conf': site('b', 'Include /etc/apache2/common.conf'),
      'a.conf': site('a'),
      'common.conf': 'DocumentRoot /srv',
      'README.md': 'Not a config',
    })
    expect(imported.report.files).toEqual(['a.conf', 'b.conf', 'common.conf'])
    expect(imported.config.vhosts[1].documentRoot).toBe('/srv')
    expect(imported.config.main.documentRoot).toBeNull()
  })
})
