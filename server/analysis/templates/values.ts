import { join } from 'node:path'
import { parseNetwork } from '../../directives/network.ts'
import { parseUpstreamUrl } from '../../directives/proxy/upstream-url.ts'
import { bracketed, canonicalIp, parsePort } from '../../model/address.ts'
import { parseHost, toAsciiName } from '../../model/host-name.ts'
import { isPhpFpmAddress, USUAL_PHP_FPM } from '../../model/php.ts'
import type { TemplateParameter, TemplateValues } from '../../model/template.ts'
import { defaultSitesFolder, FOLDER_RULE, InputError, parseFolder } from '../input.ts'
import { findPhpFpm } from '../php-fpm.ts'
import { winningClaim } from '../reach/claims.ts'
import { socketsOf } from '../reach/endpoints.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import { PARAMETER_TYPES, type ParameterName, type Recipe, type Values } from './recipe.ts'

type Reader = [read: (text: string) => string | null, rule: string]

const READERS: Record<TemplateParameter['type'], Reader> = {
  host: [readHost, 'Must be one host name, such as www.example.com, with no port or wildcard.'],
  ip: [readIp, 'Must be one IP address, such as 192.0.2.1.'],
  port: [(text) => parsePort(text)?.toString() ?? null, 'Must be a port from 1 to 65535.'],
  folder: [parseFolder, FOLDER_RULE],
  fastcgi: [
    (text) => (isPhpFpmAddress(text) ? text : null),
    `Must be a socket such as ${USUAL_PHP_FPM}, or an address such as 127.0.0.1:9000.`,
  ],
  url: [readUrl, 'Must be an http or https URL with no query, such as https://www.example.com/.'],
  upstream: [
    readUpstream,
    'Must be a URL with no query, such as http://127.0.0.1:3000/, or a socket such as /run/app.sock.',
  ],
  network: [readNetwork, 'Must be an IP or a network, such as 10.1 or 10.1.0.0/16.'],
}

/** Values that work at once, on this machine alone, and collide with nothing in the config. */
export function defaultValues(finder: RequestFinder): Values {
  const { table } = finder
  const port = socketsOf(table)[0]?.port ?? 8080
  const isFreeIp = (ip: string) => !table.group(`${ip}:${port}`) && !table.group(`${ip}:*`)
  const first = firstNumber(2, (n) => isFreeIp(loopback(n)))
  const scopes = finder.addresses.map((address) => finder.scope(address))
  const freeName = (word: string) => {
    const nameOf = (n: number) => `${word}${n > 1 ? n : ''}.example.test`
    const isFree = (name: string) =>
      scopes.every((one) => winningClaim(one, name)?.pattern !== name)
    return nameOf(firstNumber(1, (n) => isFree(nameOf(n))))
  }
  const name = freeName('www')
  return {
    name,
    name2: freeName('blog'),
    name3: freeName('shop'),
    ip: loopback(first),
    ip2: loopback(firstNumber(first + 1, (n) => isFreeIp(loopback(n)))),
    port: String(port),
    port2: String(port === 80 || port === 65535 ? 8080 : port + 1),
    folder: defaultSitesFolder(),
    root: join(defaultSitesFolder(), name),
    url: 'https://www.example.com/',
    app: 'http://127.0.0.1:3000/',
    app2: 'http://127.0.0.1:3001/',
    network: '127.0.0.0/8',
    fpm: findPhpFpm(finder.around.files)[0] ?? USUAL_PHP_FPM,
  }
}

export function parametersOf({ asks }: Recipe): [ParameterName, label: string][] {
  return Object.entries(asks) as [ParameterName, string][]
}

/** Throws InputError, naming the parameter. */
export function readValues(recipe: Recipe, given: TemplateValues, defaults: Values): Values {
  const stray = Object.keys(given).find((name) => !Object.hasOwn(recipe.asks, name))
  if (stray !== undefined)
    throw new InputError(stray, `The template "${recipe.title}" has no such parameter.`)
  const values = { ...defaults }
  const labels = new Map<string, string>()
  for (const [name, label] of parametersOf(recipe)) {
    const type = PARAMETER_TYPES[name]
    const [read, rule] = READERS[type]
    const value = read(given[name]?.trim() ?? defaults[name])
    if (value === null) throw new InputError(name, rule)
    // A proxy may share the site's IP or its port, but not both.
    const twin = labels.get(`${type} ${value}`)
    const mayRepeat =
      'network' in recipe.asks && (type === 'ip' || (type === 'port' && values.ip !== values.ip2))
    if (twin !== undefined && !mayRepeat) throw new InputError(name, `Must differ from "${twin}".`)
    labels.set(`${type} ${value}`, label)
    values[name] = value
  }
  if (given.root === undefined) values.root = join(values.folder, values.name)
  return values
}

function firstNumber(from: number, accept: (n: number) => boolean): number {
  let n = from
  while (!accept(n)) n++
  return n
}

function loopback(n: number): string {
  return `127.${n >> 16}.${(n >> 8) & 255}.${n & 255}`
}

function readHost(text: string): string | null {
  const host = parseHost(toAsciiName(text))
  return host?.port === null && /^\w/.test(host.name) && host.name.length <= 253 ? host.name : null
}

function readIp(text: string): string | null {
  const ip = canonicalIp(text)
  return ip === null || ip === '0.0.0.0' || ip === '::' ? null : bracketed(ip)
}

function readUrl(text: string): string | null {
  return /^https?:\/\/[^\s?#]+$/i.test(text) && URL.canParse(text) ? new URL(text).href : null
}

/** Apache tells upstreams apart by their URLs, so a socket with none gets one from its path. */
function readUpstream(text: string): string | null {
  const [, socket, url] = /^(?:unix:)?(\/[^\s|]*[^\s|/])(?:\|(.*))?$/.exec(text) ?? []
  const name = socket
    ?.toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join('-')
  const read = readUrl(socket === undefined ? text : (url ?? `http://${name}/`))
  if (read === null || parseUpstreamUrl(read) === null) return null
  return socket === undefined ? read : `unix:${socket}|${read}`
}

function readNetwork(text: string): string | null {
  try {
    parseNetwork(text)
    return text
  } catch {
    return null
  }
}
