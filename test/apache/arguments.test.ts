import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { printDirectives } from '../../server/syntax/print.ts'
import { describeWithApache, startApache } from '../support/apache.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

/** Serves each text under its own `<Location /N>`, and gives the responses in order. */
async function responsesTo(texts: string[]) {
  const sections = texts.map((text, index) => `<Location /${index}>\n${text}\n</Location>\n`)
  const port = await unusedPort()
  const apache = await startApache({
    config: `Listen 127.0.0.1:${port}\n${sections.join('')}`,
    modules: ['mod_authz_core', 'mod_env', 'mod_headers', 'mod_rewrite'],
  })
  try {
    const responses = []
    for (const index of texts.keys()) {
      responses.push(await rawRequest({ port, target: `/${index}` }))
    }
    return responses
  } finally {
    await apache.stop()
  }
}

const reprint = (text: string) => printDirectives(parseDirectives(text))
const hostile = (...units: string[]) =>
  fc.sample(fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 7 }), {
    seed: 1,
    numRuns: 400,
  })

describeWithApache('Arguments, as Apache reads them', () => {
  const echo = (line: string) => `${line}\nHeader always set X-Value [%{V}e]`
  const values = async (lines: string[]) =>
    (await responsesTo(lines.map(echo))).map(({ headers }) => headers['x-value'])

  it('splits a line into the words that Apache does', async () => {
    const lines = hostile('a', ' ', '"', "'", '\\', '#')
      .map((text) => `SetEnv V ${text} `)
      .filter((line) => parseDirectives(line)[0].args.length === 2)
    expect(lines.length).toBeGreaterThan(200)
    expect(await values(lines)).toEqual(
      lines.map((line) => `[${parseDirectives(line)[0].args[1]}]`),
    )
  })

  it('prints any value, below any comment, so that Apache reads that value', async () => {
    const texts = hostile('a', ' ', '"', "'", '\\', '#', '>', '<')
    const lines = texts.map((text) =>
      printDirectives([{ name: 'SetEnv', args: ['V', text], comment: text }]),
    )
    expect(await values(lines)).toEqual(texts.map((text) => `[${text}]`))
  })

  it('keeps the meaning of rewrite rules and expressions', async () => {
    const rewrite = (rule: string) => `RewriteEngine On\n${rule}`
    const texts = [
      rewrite(String.raw`RewriteRule ^ http://a.test/a\ b [R]`),
      rewrite(String.raw`RewriteRule "^" "http://a.test/a\\b c" '[R]' # why`),
      rewrite(String.raw`RewriteRule ^ 'http://a.test/"a" b' [R]`),
      rewrite(String.raw`RewriteCond "a\\b" ^a\\b$` + '\nRewriteRule ^ - [G]'),
      rewrite(String.raw`RewriteCond expr "'a  b' == 'a b'"` + '\nRewriteRule ^ - [G]'),
      `Require expr 'a  b' == "a b"`,
      `Require expr ""a b" == "a b""`,
      String.raw`Require expr "'a\\b' =~ /^a\\b$/"`,
    ]
    const answers = async (all: string[]) =>
      (await responsesTo(all)).map(({ status, headers }) => [status, headers.location])
    const original = await answers(texts)
    expect(original.map(([status]) => status)).toEqual([302, 302, 302, 410, 404, 403, 404, 404])
    expect(await answers(texts.map(reprint))).toEqual(original)
  })
})
