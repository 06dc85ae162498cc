import { rmSync } from 'node:fs'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { createApi } from '../../server/api/app.ts'
import { openControl } from '../../server/control/control.ts'
import { withVhostDefaults } from '../../server/model/defaults.ts'
import { temporaryFolder } from '../support/hostyard.ts'

// Every line has a name of its own, so what a history must leave can be worked out without merging.

const folder = temporaryFolder()
let control, api
beforeAll(async () => {
  control = await openControl(folder)
  api = createApi(control.parts)
})
afterAll(async () => {
  await control.close()
  rmSync(folder, { recursive: true })
})

async function send(method, path, json = {}) {
  const body = method === 'GET' ? undefined : JSON.stringify(json)
  const headers = { 'Content-Type': 'application/json' }
  const request = new Request(`http://localhost/api/v1${path}`, { method, body, headers })
  const response = await api.fetch(request, { arrival: { via: 'local' } })
  const text = await response.text()
  return { status: response.status, body: text.startsWith('{') ? JSON.parse(text) : text }
}

async function call(method, path, json?) {
  const { status, body } = await send(method, path, json)
  expect(status, JSON.stringify(body)).toBeLessThan(300)
  return body
}

const line = (name, value) => ({ name: 'SetEnv', args: [name, value] })
const section = (path, children) => ({ name: 'Location', args: [path], children })
const START = withVhostDefaults({
  addresses: ['*:8080'],
  serverName: 'a.test',
  serverAliases: ['a0.test', 'a1.test'],
  directives: [
    line('b0', 'v'),
    section('/x', [
      line('b1', 'v'),
      line('b2', 'v'),
      { name: 'If', args: ['true'], children: [line('b3', 'v')] },
    ]),
    line('b4', 'v'),
    section('/y', [line('b5', 'v')]),
  ],
})

const listsOf = (directives) => [
  directives,
  ...directives.flatMap((one) => (one.children ? listsOf(one.children) : [])),
]

/** Each line's value and the section that it stands in, by its name. */
function factsOf({ directives, serverAliases }) {
  const lines = listsOf(directives).flatMap((list, index) =>
    list.filter((one) => !one.children).map(({ args }) => [args[0], `${index} ${args[1]}`]),
  )
  const facts = [...lines, ...serverAliases.map((alias) => [alias, 'alias'])]
  expect(new Map(facts).size, 'No line stands twice').toBe(facts.length)
  return Object.fromEntries(facts)
}

const step = fc.record({
  kind: fc.constantFrom('add', 'add', 'change', 'remove', 'alias', 'unalias'),
  where: fc.nat(20),
  at: fc.nat(20),
})

/** Makes one edit, of a line that `may` allows. `name` is for what it adds or writes. */
function edited(before, { kind, where, at }, name, may: (name: string) => boolean = () => true) {
  const fields = structuredClone(before)
  const lists = listsOf(fields.directives)
  const list = lists[where % lists.length]
  const lines = list.filter((one) => !one.children && may(one.args[0]))
  const chosen = lines[at % lines.length]
  const aliases = fields.serverAliases.filter(may)
  if (kind === 'alias') fields.serverAliases.splice(at % 3, 0, `${name}.test`)
  else if (kind === 'unalias' && aliases.length > 0) {
    fields.serverAliases.splice(fields.serverAliases.indexOf(aliases[at % aliases.length]), 1)
  } else if (kind === 'change' && chosen) chosen.args[1] = name
  else if (kind === 'remove' && chosen) list.splice(list.indexOf(chosen), 1)
  else list.splice(at % (list.length + 1), 0, line(name, 'v'))
  return fields
}

function versionsOf(steps, side, may?) {
  let fields = START
  return steps.map((one, index) => (fields = edited(fields, one, `${side}${index}`, may)))
}

const patchOf = ({ directives, serverAliases }) => ({ directives, serverAliases })
const update = (fields, more = {}) => ({ kind: 'update', id: 'a', patch: patchOf(fields), ...more })
const write = (...edits) => call('POST', '/changes', { edits })
const stored = async () => patchOf(await call('GET', '/vhosts/a'))
const render = async (vhost) => (await call('POST', '/text/render', { vhost })).text

async function reset(...others) {
  const { items } = await call('GET', '/vhosts')
  await write(...items.map(({ id }) => ({ kind: 'delete', id })))
  const added = others.map((id) => ({
    kind: 'create',
    id,
    vhost: { addresses: ['*:8080'], serverName: id },
  }))
  return (await write({ kind: 'create', id: 'a', vhost: START }, ...added)).revision
}

async function applyDraft(id, side) {
  const { conflicts } = await call('GET', `/drafts/${id}`)
  await call('POST', `/drafts/${id}/rebase?choices=*:${side}`)
  await call('POST', `/drafts/${id}/apply`)
  return { clashes: conflicts.flatMap(({ clashes }) => clashes), merged: await stored() }
}

/** Each way takes both sides' versions, and gives the clashes, and the result with `side` chosen. */
const WAYS = {
  async 'a draft'(mine, theirs, side) {
    const { id } = await call('POST', '/drafts', { edits: mine.map((one) => update(one)) })
    for (const one of theirs) await write(update(one))
    return applyDraft(id, side)
  },
  async 'two tabs that add to one draft'(mine, theirs, side) {
    const { id } = await call('POST', '/drafts', { edits: theirs.map((one) => update(one)) })
    await call('POST', `/drafts/${id}/edits`, { edits: [update(mine.at(-1))], join: true })
    return applyDraft(id, side)
  },
  async 'the site editor'(mine, theirs, side) {
    const sides = { base: START, mine: mine.at(-1), theirs: theirs.at(-1) }
    const { clashes } = await call('POST', '/merge/fields', sides)
    const { fields } = await call('POST', '/merge/fields', { ...sides, choices: { '*': side } })
    return { clashes, merged: fields }
  },
  async "the config's text"(mine, theirs, side, revision) {
    const text = (await call('GET', '/config/apache')).replace(
      await render(START),
      await render(mine.at(-1)),
    )
    for (const one of theirs) await write(update(one))
    const { clashes } = await call('POST', '/merge/config', { text, revision })
    const merged = await call('POST', '/merge/config', { text, revision, choices: { '*': side } })
    await call('POST', '/import', { config: { text: merged.text }, replace: true })
    return { clashes, merged: await stored() }
  },
}

const steps = fc.array(step, { minLength: 1, maxLength: 5 })
const seeded = { seed: 11, numRuns: 25 }

it.each(Object.keys(WAYS))('joins edits of different lines without a clash, through %s', (way) =>
  fc.assert(
    fc.asyncProperty(steps, steps, fc.nat(63), async (mySteps, theirSteps, share) => {
      const isMine = (name) =>
        name[0] === 'm' || (name[0] !== 't' && ((share >> Number(name[1])) & 1) === 1)
      const mine = versionsOf(mySteps, 'm', isMine)
      const theirs = versionsOf(theirSteps, 't', (name) => !isMine(name))
      const { clashes, merged } = await WAYS[way](mine, theirs, 'theirs', await reset())
      const own = (fields, side) =>
        Object.entries(factsOf(fields)).filter(([name]) => isMine(name) === side)
      expect(clashes).toEqual([])
      expect(factsOf(merged)).toEqual(
        Object.fromEntries([...own(mine.at(-1), true), ...own(theirs.at(-1), false)]),
      )
    }),
    seeded,
  ),
)

it.each(Object.keys(WAYS))('loses no line that it has not shown as a clash, through %s', (way) =>
  fc.assert(
    fc.asyncProperty(
      steps,
      steps,
      fc.constantFrom('mine', 'theirs'),
      async (mySteps, theirSteps, side) => {
        const versions = { mine: versionsOf(mySteps, 'm'), theirs: versionsOf(theirSteps, 't') }
        const { clashes, merged } = await WAYS[way](
          versions.mine,
          versions.theirs,
          side,
          await reset(),
        )
        const [before, after] = [factsOf(START), factsOf(merged)]
        const [mine, theirs] = [factsOf(versions.mine.at(-1)), factsOf(versions.theirs.at(-1))]
        const shown = JSON.stringify(clashes.map(({ base, mine, theirs }) => [base, mine, theirs]))
        for (const name of Object.keys({ ...before, ...mine, ...theirs, ...after })) {
          if (shown.includes(name)) continue
          expect(after[name], name).toBe(mine[name] === before[name] ? theirs[name] : mine[name])
        }
      },
    ),
    seeded,
  ),
)

const SITES = ['a', 'p', 'q', 'r', 's']
const move = fc.record({ site: fc.constantFrom(...SITES), before: fc.constantFrom(null, ...SITES) })
const orderNow = async () => (await call('GET', '/vhosts')).items.map(({ id }) => id)

it('undoes any one revision of a history, and leaves the effects of the others', async () => {
  let undone = 0
  const history = fc.array(fc.oneof(step, step, move), { minLength: 2, maxLength: 7 })
  await fc.assert(
    fc.asyncProperty(history, fc.nat(20), async (history, pick) => {
      await reset(...SITES.slice(1))
      let [fields, order] = [START, SITES]
      const made = []
      for (const [index, one] of history.entries()) {
        const was = { facts: factsOf(fields), order }
        if (!('site' in one)) fields = edited(fields, one, `m${index}`)
        const edit =
          'site' in one ? { kind: 'move', id: one.site, before: one.before } : update(fields)
        const { changed, revision } = await write(edit)
        order = await orderNow()
        if (changed) made.push({ revision, moved: one.site, was, facts: factsOf(fields) })
      }
      fc.pre(made.length > 0)
      const index = pick % made.length
      const { revision, moved, was, facts } = made[index]
      const later = made.slice(index + 1)
      const now = factsOf(fields)
      const [name] = Object.keys({ ...was.facts, ...facts }).filter(
        (one) => was.facts[one] !== facts[one],
      )
      const touchedLater = moved
        ? later.some((one) => one.moved === moved)
        : now[name] !== facts[name]

      const { status, body } = await send('POST', `/revisions/${revision}/undo`)
      if (status === 409 && touchedLater) {
        expect(factsOf(await stored())).toEqual(now)
        return
      }
      expect(status, body.detail).toBe(200)
      undone++
      const others = (ids) => ids.filter((id) => id !== moved)
      expect(others(await orderNow())).toEqual(others(order))
      const expected = moved || touchedLater ? now : { ...now, [name]: was.facts[name] }
      const rest = (all) => (touchedLater ? { ...all, [name]: undefined } : all)
      expect(rest(factsOf(await stored()))).toEqual(rest(expected))
      const unmoved = (ids) => ids.filter((id) => !later.some((one) => one.moved === id))
      expect(unmoved(await orderNow())).toEqual(unmoved(moved ? was.order : order))
    }),
    { ...seeded, numRuns: 80 },
  )
  expect(undone).toBeGreaterThan(50)
})
