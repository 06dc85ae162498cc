import { existsSync, readFileSync, symlinkSync } from 'node:fs'
import { expect, it } from 'vitest'
import { folderWith, surroundings } from '../../test/support/analysis.ts'
import { diskFiles } from '../routing/disk-files.ts'
import { linksPage } from './pages.ts'
import { createPlanFiles } from './plan-files.ts'

it('gives a placeholder only to a folder that is missing or empty', async () => {
  const root = folderWith({ 'empty/': '', 'full/page.html': 'Mine' })
  const folders = ['new/deep', 'empty', 'full'].map((name) => `${root}/${name}`)
  expect(await createPlanFiles({ folders }, surroundings().files)).toEqual([
    `${root}/new/deep/index.html`,
    `${root}/empty/index.html`,
  ])
})

it("replaces its own page, and never a person's", async () => {
  const root = folderWith({ 'ours.html': linksPage([]), 'theirs.html': 'Mine' })
  const write = (name) =>
    createPlanFiles(
      { folders: [], pages: [{ path: `${root}/${name}`, html: 'New' }] },
      surroundings().files,
    )
  await write('ours.html')
  await expect(write('theirs.html')).rejects.toThrow('a file of that name is already there')
  expect(['ours', 'theirs'].map((name) => readFileSync(`${root}/${name}.html`, 'utf8'))).toEqual([
    'New',
    'Mine',
  ])
})

it.each(['data/site', 'link/site'])(
  'writes nothing into the data directory as %s',
  async (name) => {
    const root = folderWith({ 'data/': '' })
    symlinkSync(`${root}/data`, `${root}/link`)
    const files = diskFiles({ hidden: [`${root}/data`] })
    await expect(createPlanFiles({ folders: [`${root}/${name}`] }, files)).rejects.toThrow(
      "Can't create",
    )
    expect(existsSync(`${root}/data/site`)).toBe(false)
  },
)
