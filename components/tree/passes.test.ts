import { expect, it } from 'vitest'
import { readPass } from '../../server/directives/proxy/syntax.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { addBalancer, renameBalancer, withBalancerParameter } from './balancers.ts'
import { addPass, withPass } from './passes.ts'
import { withServingUrl } from './serving.ts'

const tree = (...lines: string[]) => parseDirectives(lines.join('\n'))

const level = tree(
  'ProxyPass /a/ http://a/ retry=0',
  'ProxyPassReverse /a/ http://a/',
  'ProxyPassReverse /a/ http://other/',
)
const pass = readPass(level[0], false)

it("changes a pass's mirror with it, and keeps what the form doesn't show", () => {
  expect(withPass(level, 0, pass, { ...pass, to: 'http://b/' })).toEqual(
    tree(
      'ProxyPass /a/ http://b/ retry=0',
      'ProxyPassReverse /a/ http://b/',
      'ProxyPassReverse /a/ http://other/',
    ),
  )
})

it('removes the mirror with its pass, or when the pass becomes an exception', () => {
  expect(withPass(level, 0, pass, null)).toEqual([level[2]])
  expect(withPass(level, 0, pass, { ...pass, to: '!' })).toEqual([
    ...tree('ProxyPass /a/ !'),
    level[2],
  ])
})

it('adds a pass before the one that takes every path', () => {
  const added = addPass(tree('ProxyPass / http://a/'), '/b/', 'http://b/')
  expect(added.map(({ args }) => args[0])).toEqual(['/b/', '/b/', '/'])
})

it('renames one balancer wherever it is named', () => {
  const renamed = renameBalancer(addBalancer(addBalancer([])), 'app', 'web')
  expect(renamed.map(({ args }) => args.at(-1))).toEqual([
    'balancer://web',
    'balancer://web/',
    'balancer://web/',
    'balancer://app2',
  ])
})

it('keeps one use of a parameter, and no empty ProxySet', () => {
  const children = tree('ProxySet lbmethod=bytraffic', 'ProxySet nofailover=On')
  expect(withBalancerParameter(children, 'lbmethod', 'bybusyness')).toMatchObject([
    { name: 'ProxySet', args: ['nofailover=On', 'lbmethod=bybusyness'] },
  ])
})

it('leaves the socket out of the mirror, in the row and in the main form', () => {
  const to = 'unix:/run/a.sock|http://b/'
  const plain = tree('ProxyPass / http://a/', 'ProxyPassReverse / http://a/')
  const before = readPass(plain[0], false)
  const onSocket = tree(`ProxyPass / ${to}`, 'ProxyPassReverse / http://b/')
  expect(withPass(plain, 0, before, { ...before, to })).toEqual(onSocket)
  expect(withServingUrl(plain, to)).toEqual(onSocket)
  expect(withServingUrl(onSocket, 'http://a/')).toEqual(plain)
  expect(withPass(onSocket, 0, { ...before, to }, null)).toEqual([])
})

it('adds a pass in front of a pattern that takes every path', () => {
  const all = { name: 'ProxyPassMatch', args: ['^/(.*)$', 'http://app/$1'] }
  expect(addPass([all], '/api', 'http://api').at(-1)).toBe(all)
})
