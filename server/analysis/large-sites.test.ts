import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { edited, surroundings, tableOf, vhost } from '../../test/support/analysis.ts'
import { joinEdits } from '../changes/join-edits.ts'
import { StoredConfig } from '../deployment/stored-config.ts'
import { editSchema } from '../model/edit.ts'
import { wildcardMatches } from '../model/host-name.ts'
import { NameIndex } from '../model/name-index.ts'
import { Budget } from './budget.ts'
import { allFindings } from './findings/index.ts'
import { impactOf } from './impact/index.ts'

const lines = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => line(n))
const site = (...body: string[]) => tableOf('Listen 80', vhost('*:80', 'a.test', ...body))
const storedOf = (table) =>
  new StoredConfig({
    revision: 1,
    config: table.config(),
    mainRevision: 1,
    vhostRevisions: new Map(),
  })
const redirects = (count: number) => lines(count, (n) => `Redirect /old/${n} /new/${n}`)

describe('a finding on each line of a long list', () => {
  it.each([
    ['rule-shadowed', (n) => (n === 0 ? 'Redirect /old /archive' : `Redirect /old/${n} /new/${n}`)],
    ['slash-mismatch', (n) => `Alias /a${n}/ /srv/a${n}`],
    ['upstream-unusable', (n) => `ProxyPass /a${n}/ https://app.invalid/`],
    ['include-missing', (n) => `Include /nowhere/${n}.conf`],
    ['name-unusable', (n) => `ServerAlias a${n}.test:80`],
  ])('%s has fixes that grow with the list, and that work', async (code, line) => {
    const findingsOf = async (table) =>
      (await allFindings(table, surroundings())).filter((one) => one.code === code)
    const few = await findingsOf(await site(...lines(60, line)))
    const table = await site(...lines(240, line))
    const many = await findingsOf(table)
    expect(many.length).toBeGreaterThanOrEqual(239)
    expect(JSON.stringify(many).length).toBeLessThan(4.4 * JSON.stringify(few).length)

    const { fix, message } = many.findLast((one) => one.fix)
    const { change } = await joinEdits(
      { stored: storedOf(table) },
      editSchema.array().parse(fix.edits),
    )
    const left = await findingsOf(table.fork(change))
    expect(left.length).toBeLessThan(many.length)
    if (code !== 'include-missing') expect(left.map((one) => one.message)).not.toContain(message)
  })
})

describe('with more rules than can all be tried', () => {
  it('finds the loop among them, and says how many URLs it tried', async () => {
    const table = await site(...redirects(2000), 'Redirect /x /y', 'Redirect /y /x')
    const budget = new Budget()
    const findings = await allFindings(table, surroundings(), budget)
    expect(findings.filter(({ code }) => code === 'redirect-loop')).toHaveLength(2)
    expect(budget.untried()).toEqual([expect.stringMatching(/a\.test .* on \d+ of 2,002 URLs/)])
  })

  it('tries the changed rule first for its impact', async () => {
    const table = await site(...redirects(2500))
    const directives = table
      .vhost('v1')
      .directives.with(2400, { name: 'Redirect', args: ['/old/2400', '/moved'] })
    const { after, change } = edited(table, [{ kind: 'update', id: 'v1', patch: { directives } }])
    const budget = new Budget()
    const { impact, truncated } = await impactOf(table, after, change, surroundings(), budget)
    expect(impact.map(({ path, after }) => [path, after.location])).toEqual([
      ['/old/2400', 'http://a.test/moved'],
    ])
    expect(truncated).toBe(true)
    expect(budget.untried()).toEqual([
      expect.stringMatching(/^The impact was tried on \d+ requests/),
    ])
  })
})

it('says how many vhosts it had no time for', async () => {
  const table = await tableOf('Listen 80', vhost('*:80', 'a.test'), vhost('*:80', 'b.test'))
  const usage = vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: 2e6, system: 0 })
  const budget = new Budget(1000)
  await allFindings(table, surroundings(), budget).finally(() => usage.mockRestore())
  expect(budget.untried()).toEqual(['Time ran out before 2 of 2 vhosts were checked for findings.'])
})

it('finds among many wildcards all that share a host with a name or a wildcard', () => {
  const text = (...letters: string[]) =>
    fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 6 })
  const pattern = text('a', 'b', 'c', '.', '*', '?')
  const property = fc.property(
    fc.array(pattern, { minLength: 20, maxLength: 60 }),
    pattern,
    text('a', 'b', 'c', '.'),
    (patterns, other, host) => {
      const index = new NameIndex(patterns, (one) => one)
      const matching = (list) => list.filter((one) => wildcardMatches(one, host))
      expect(matching(index.near(host))).toEqual(matching(patterns))
      if (wildcardMatches(other, host))
        expect(matching(index.near(other))).toEqual(matching(patterns))
    },
  )
  fc.assert(property, { seed: 12, numRuns: 1500 })
})
