import { afterAll, beforeAll, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'

const TEXTS = [
  '<b>x</b> "\' \\',
  '</VirtualHost>',
  ...['\n', '\r', '\\\n', '\0', '\x1b[2J', '\x85', '\u2028'].map((odd) => `a${odd}Listen 1`),
]

const FIELDS: Record<string, (text: string) => object> = {
  serverName: (text) => ({ serverName: text }),
  serverAliases: (text) => ({ serverAliases: [text] }),
  serverPath: (text) => ({ serverPath: `/${text}` }),
  documentRoot: (text) => ({ documentRoot: `${hostyard.folder}/${text}` }),
  tags: (text) => ({ tags: [text] }),
  note: (text) => ({ note: text }),
  comments: (text) => ({ comments: { addresses: text } }),
  name: (text) => ({ directives: [{ name: text, args: [] }] }),
  argument: (text) => ({ directives: [{ name: 'SetEnv', args: ['X', text] }] }),
  section: (text) => ({ directives: [{ name: 'Files', args: [text], children: [] }] }),
  comment: (text) => ({ directives: [{ name: 'SetEnv', args: ['X'], comment: text }] }),
}

let hostyard: Hostyard
beforeAll(async () => void (hostyard = await Hostyard.start()))
afterAll(() => hostyard.stop())

it.each(Object.keys(FIELDS))('refuses odd text in %s, or exports it as text', async (field) => {
  for (const text of TEXTS) {
    const made = await hostyard.call('POST', '/vhosts', {
      addresses: ['*:80'],
      ...FIELDS[field](text),
    })
    expect([201, 422], JSON.stringify(text)).toContain(made.status)
    if (made.status === 422) continue
    const exported = await hostyard.export()
    expect(exported).not.toMatch(/[^\P{Cc}\t\n]|^\s*Listen 1/mu)
    expect(exported.match(/^\s*<\/VirtualHost>/gm)).toHaveLength(1)
    const path = `/vhosts/${made.body.id}`
    const own = (await hostyard.call('GET', `${path}/apache`)).body
    // A backslash at the end of a comment's line would join the next line to it.
    const kept = field.startsWith('comment') ? text.replace(/\\$/gm, '\\ #') : text
    expect((await hostyard.call('POST', '/text/parse', { text: own })).body.vhost).toMatchObject(
      FIELDS[field](kept),
    )
    await hostyard.call('DELETE', path)
  }
})

it('refuses control characters in the names of people, tokens, drafts and revisions', async () => {
  for (const name of TEXTS.slice(2)) {
    for (const path of ['/users', '/tokens', '/drafts']) {
      expect((await hostyard.call('POST', path, { name })).status, path).toBe(422)
    }
    expect((await hostyard.call('POST', '/changes', { edits: [], message: name })).status).toBe(422)
  }
})
