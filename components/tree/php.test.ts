import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { readServing, withServingKind } from './serving.ts'

it('makes a folder a PHP site, and leaves nothing behind on the way back', () => {
  const php = withServingKind(treeOf('Foo bar'), 'php', '127.0.0.1:9000')
  expect(textOf(php)).toContain('SetHandler proxy:fcgi://127.0.0.1:9000')
  expect(readServing(php).kind).toBe('php')
  expect(textOf(withServingKind(php, 'folder'))).toBe('Foo bar')
})

it("keeps a site's own index, and the rest of the handler's section", () => {
  const own = 'DirectoryIndex app.php | <Files *.php> | Require local'
  const php = treeOf(`${own} | SetHandler proxy:fcgi://a:1 | </Files>`)
  expect(textOf(withServingKind(php, 'folder'))).toBe(`${own} | </Files>`)
})
