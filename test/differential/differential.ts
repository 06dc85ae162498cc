import { readFileSync, rmSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { generateConfig } from '../../server/apache/generate.ts'
import { importConfig } from '../../server/apache/import.ts'
import { toText } from '../../server/directives/bytes.ts'
import { createEnvironment } from '../../server/routing/environment.ts'
import { preview } from '../../server/routing/preview.ts'
import {
  describeWithApache,
  listedModules,
  servableFolder,
  startApache,
} from '../support/apache.ts'
import { KeptAlive, startNumberedSites } from '../support/kept-alive.ts'
import { rawRequest, type RawRequest, type RawResponse } from '../support/raw-http.ts'
import type { Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { observe } from './observe.ts'
import { plantTree, type Tree } from './tree.ts'

/** A target, `METHOD target`, or a whole request. The host is site.test unless it is given. */
export type Probe = string | Omit<RawRequest, 'port'>

export interface Scenario {
  /** The directives of the vhost site.test, whose root is `@ROOT@/www`. */
  vhost?: string
  /** What stands before that vhost. */
  main?: string
  files?: Tree
  /** Modules that Apache needs besides the usual ones. */
  modules?: string[]
  requests: Probe[]
}

const USUAL_MODULES =
  `access_compat alias auth_basic authn_core authn_file authz_core authz_groupfile
  authz_host authz_user autoindex brotli deflate dir env expires filter headers mime remoteip rewrite
  setenvif vhost_alias`
    .split(/\s+/)
    .map((name) => `mod_${name}`)

/** A URL that several requests share is recorded ever more seldom. */
const MOST_ROUNDS = 16

/** Debian's stock config has these, and Hostyard has them built in. */
const STOCK =
  '<Directory />\nAllowOverride None\n</Directory>\n<FilesMatch "^\\.ht">\nRequire all denied\n</FilesMatch>'

function toRequest(probe: Probe): Omit<RawRequest, 'port'> {
  if (typeof probe !== 'string') return { host: 'site.test', ...probe }
  const [, method, target] = /^(?:([A-Z]+) )?(.*)$/s.exec(probe) ?? []
  return { host: 'site.test', method, target }
}

async function askApache(config: (port: number) => string, modules: string[], requests) {
  const port = await unusedPort()
  const apache = await startApache({ config: config(port), modules })
  try {
    const answers: RawResponse[] = []
    for (const request of requests) answers.push(await rawRequest({ ...request, port }))
    return answers
  } finally {
    await apache.stop()
  }
}

function previewOf(sites: Sites, port: number, request) {
  const headers = { ...request.headers, Connection: 'close' }
  const asked = { ip: '127.0.0.1', port, target: '/', ...request, headers }
  return preview(
    sites.table,
    { ...asked, target: toText(asked.target) },
    createEnvironment(sites.environment),
  )
}

/** How the preview of a request differs from what was sent on the wire. */
function previewFaults(shown, request, live: RawResponse) {
  if (shown.upstream !== null) return []
  const location = live.headers.location === undefined ? null : toText(live.headers.location)
  const whole =
    live.status !== 206 && request.method !== 'HEAD' && !live.headers['content-encoding']
  const checks = {
    status: shown.status === live.status,
    location: shown.location === location,
    file: shown.file === null || !whole || readFileSync(shown.file).equals(live.bytes),
  }
  return Object.entries(checks).flatMap(([name, holds]) => (holds ? [] : [`preview ${name}`]))
}

/** Whether a worker should come to send this answer from prepared bytes, unless it rests on the time. */
function isPreparable(shown, request, { status, headers, bytes }: RawResponse): boolean {
  const sent = Object.keys(request.headers ?? {}).join()
  return (
    /^(GET|HEAD)$/.test(request.method ?? 'GET') &&
    request.host !== null &&
    request.version !== '1.0' &&
    !/authorization|cookie|expect/i.test(sent) &&
    (shown.file !== null || shown.location !== null || status === 304) &&
    status < 400 &&
    status !== 206 &&
    !headers['content-encoding'] &&
    bytes.length <= 8192
  )
}

/**
 * A worker caches a decision that it meets again, and on a kept-alive connection the response's
 * bytes too. The last request has its own connection, which those bytes would leave open.
 */
async function repeated(request: RawRequest, connection: KeptAlive, preparable: boolean) {
  const answers: RawResponse[] = []
  for (let round = 1; round <= (preparable ? MOST_ROUNDS : 2); round++) {
    const answer = await connection.send(request)
    answers.push(answer)
    if (answer.prepared) break
  }
  return [...answers, await rawRequest(request)]
}

/** Adds to `reached` whether each answer that could come from prepared bytes did. */
async function differences(
  sites: Sites,
  scenario: Scenario,
  root: string,
  reached: boolean[],
): Promise<string[]> {
  const source = (port: number) =>
    [
      `Listen 127.0.0.1:${port}`,
      'ServerName main.test',
      STOCK,
      scenario.main ?? '',
      '<VirtualHost *:*>\nServerName site.test\nDocumentRoot @ROOT@/www',
      scenario.vhost ?? '',
      '</VirtualHost>\n',
    ]
      .join('\n')
      .replaceAll('@ROOT@', root)
  const requests = scenario.requests.map(toRequest)
  const modules = [...USUAL_MODULES, ...(scenario.modules ?? [])]
  const expected = await askApache(source, modules, requests)

  const port = await unusedPort()
  const { config } = await importConfig({ text: source(port) }, { dialect: '2.4' })
  const { listeners, main, vhosts } = config
  const remove = sites.table.config().vhosts.map(({ id }) => id)
  await sites.apply({ listeners, main, put: vhosts, remove })
  const exported = generateConfig(config)
  // The export can't know which modules a .htaccess file needs.
  const hasHtaccess = Object.keys(scenario.files ?? {}).some((name) =>
    /\/\.(htaccess|acl)$/.test(name),
  )
  const fromExport = await askApache(
    (other) => exported.replace(`:${port}`, `:${other}`),
    [...(hasHtaccess ? modules : []), ...listedModules(exported)],
    requests,
  )

  const found: string[] = []
  const connection = new KeptAlive()
  onTestFinished(() => connection.close())
  for (const [index, request] of requests.entries()) {
    const live = await rawRequest({ ...request, port })
    const [apache, hostyard, reimported] = [expected[index], live, fromExport[index]].map(
      (answer) => observe(answer, request.method),
    )
    const shown = await previewOf(sites, port, request)
    const faults = previewFaults(shown, request, live)
    if (shown.upstream === null) {
      const preparable = isPreparable(shown, request, live)
      const repeats = await repeated({ ...request, port }, connection, preparable)
      for (const again of repeats.map((answer) => observe(answer, request.method))) {
        if (!isDeepStrictEqual(again, hostyard)) faults.push(`again ${JSON.stringify(again)}`)
      }
      if (preparable)
        reached.push(repeats.some((answer) => 'prepared' in answer && answer.prepared))
    }
    if (!isDeepStrictEqual(hostyard, apache)) faults.push(`Hostyard ${JSON.stringify(hostyard)}`)
    if (!isDeepStrictEqual(reimported, apache)) faults.push(`export ${JSON.stringify(reimported)}`)
    const label = JSON.stringify(scenario.requests[index])
    if (faults.length > 0)
      found.push([label, `Apache ${JSON.stringify(apache)}`, ...faults].join('\n  '))
  }
  return found
}

/**
 * Sends each scenario's requests to Apache on the source, to Hostyard live and in the preview, and
 * to Apache on Hostyard's export. All must agree.
 */
export function differential(
  topic: string,
  scenarios: Record<string, Scenario | (() => Scenario)>,
  environment = {},
) {
  describeWithApache(`${topic}, as under Apache`, () => {
    let sites: Sites
    const reached: boolean[] = []
    beforeAll(async () => {
      sites = await startNumberedSites({ environment })
    })
    afterAll(async () => {
      await sites.stop()
      // Too few, as of one scenario that is run alone, may all rest on the time.
      if (reached.length < 20) return
      const share = reached.filter(Boolean).length / reached.length
      expect(share, 'the share of repeats that came from prepared bytes').toBeGreaterThan(0.5)
    })

    it.each(Object.entries(scenarios))('%s', async (_, given) => {
      const scenario = typeof given === 'function' ? given() : given
      const root = servableFolder()
      try {
        plantTree(root, scenario.files)
        const found = await differences(sites, scenario, root, reached)
        const config = `${scenario.main ?? ''}\n${scenario.vhost ?? ''}`
        expect(found.length, [config, ...found].join('\n')).toBe(0)
      } finally {
        rmSync(root, { recursive: true, force: true })
      }
    })
  })
}

/** Targets, written with white space between them. */
export function targets(list: TemplateStringsArray): string[] {
  return list.raw.join('').trim().split(/\s+/)
}

/** One target, asked for with each set of headers. */
export function withHeaders(target: string, ...sets: Record<string, string>[]): Probe[] {
  return sets.map((headers) => ({ target, headers }))
}
