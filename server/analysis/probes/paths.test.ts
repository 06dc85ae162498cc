import { expect, it } from 'vitest'
import { folderWith, surroundings, tableOf } from '../../../test/support/analysis.ts'
import { probePaths } from './paths.ts'

it('probes the rules of .htaccess files, and the names that MultiViews would find', async () => {
  const root = folderWith({
    'about.html': '',
    '.htaccess': 'RewriteRule ^old$ /about.html [R]\nRedirect /gone /about.html',
    'blog/.htaccess': 'RewriteRule ^feed$ feed.xml',
  })
  const { main } = await tableOf(
    'Listen 80',
    `DocumentRoot ${root}`,
    'Options +MultiViews',
    `<Directory ${root}>`,
    'AllowOverride All',
    '</Directory>',
  )
  expect(probePaths(main, main, surroundings().files)).toEqual(
    expect.arrayContaining(['/old', '/gone', '/blog/feed', '/about']),
  )
})
