import { expect, it } from 'vitest'
import { samplePaths } from './sample-pattern.ts'

it.each([
  ['^/docs/(.*)$', ['/docs/x']],
  ['^/(shop|blog)/\\d{3}$', ['/shop/111', '/blog/111']],
  ['(?i)\\A/user/[[:digit:]]+\\z', ['/user/1']],
  ['\\.(gif|png)$', ['/x.gif', '/x.png']],
  ['^old/([^/]+)\\.html', ['/old/x.html']],
  ['^/[a-f]', ['/a']],
  ['^/(', []],
])('samples %s', (pattern, paths) => {
  expect(samplePaths(pattern)).toEqual(paths)
})

it('keeps the sample of nested repeats short', () => {
  expect(samplePaths('^/((a{999}){999}){999}')[0]).toHaveLength(200)
})
