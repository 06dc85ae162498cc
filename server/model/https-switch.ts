import { formatAddress, parseVhostAddress, socketsFor } from './address.ts'
import type { Listener, VhostFields } from './config.ts'
import { isNamed, type Directive } from './directive.ts'
import { parseServerName } from './host-name.ts'
import { demandsCertificate, lastArgument, splitOf } from './http-side.ts'
import type { Https } from './https.ts'

type Site = Pick<VhostFields, 'addresses' | 'serverName' | 'directives'>

const HSTS = 'Strict-Transport-Security'
const HSTS_ARGS = ['always', 'set', HSTS, 'max-age=31536000', "expr=%{HTTPS} == 'on'"]
const CHAIN = 'SSLCertificateChainFile'
const OWN_NAME =
  /^(?:SSLEngine|SSLCertificate(?:Key|Chain)?File|Protocols|HTTPS(?:Port|Redirect))$/i

const portOf = (address: string) => parseVhostAddress(address)?.port

function onPort(addresses: string[], port: number): string[] {
  const ips = addresses.flatMap((address) => parseVhostAddress(address)?.ip ?? [])
  return [...new Set(ips)].map((ip) => formatAddress({ ip, port }))
}

function isHsts(directive: Directive): boolean {
  const { args } = directive
  const sets = (word: string, at: number) =>
    word.toLowerCase() === HSTS.toLowerCase() && args[at - 1]?.toLowerCase() !== 'unset'
  return isNamed(directive, 'Header') && args.some(sets)
}

/** Whether the switch writes this directive of a vhost's top level. */
export function isOfSwitch(directive: Directive): boolean {
  return OWN_NAME.test(directive.name) || isHsts(directive)
}

/** What a site's own directives say, or null while they leave TLS off. */
export function readHttps(site: Site): Https | null {
  const { addresses, directives } = site
  const first = (name: string) => directives.find((one) => isNamed(one, name))?.args[0] ?? ''
  const split = splitOf(site)
  const port = split?.port ?? portOf(addresses[0] ?? '')
  const implied = port === 443 && first('SSLCertificateFile') ? 'on' : 'off'
  if ((lastArgument(directives, 'SSLEngine') ?? implied).toLowerCase() !== 'on') return null
  const { redirectTo = null } = split ?? {}
  return {
    port: typeof port === 'number' ? port : 443,
    redirect: redirectTo !== null,
    publicPort: redirectTo === port ? null : redirectTo,
    hsts: directives.some(isHsts),
    http2: directives.some((one) => isNamed(one, 'Protocols') && one.args.includes('h2')),
    certificateFile: first('SSLCertificateFile'),
    keyFile: first('SSLCertificateKeyFile'),
  }
}

/** What the switch starts with: 443 beside 80, and 8443 beside a port that needs no privilege. */
export function usualHttps({ addresses }: Site): Https {
  const ports = addresses.map(portOf)
  const isStandard = ports.some((port) => port === 80 || port === 443 || port === '*')
  const port = isStandard ? 443 : 8443
  const redirect = ports.some((one) => one !== port)
  const files = { certificateFile: '', keyFile: '' }
  return { port, redirect, publicPort: null, hsts: false, http2: true, ...files }
}

/** The addresses on which a site serves plain HTTP. */
export function plainAddresses(site: Site): string[] {
  return readHttps(site) ? (splitOf(site)?.plain ?? []) : site.addresses
}

/** Whether turning HTTPS off would open the site to clients that it now refuses. */
export function checksClients({ directives }: Pick<Site, 'directives'>): boolean {
  return directives.some((one) =>
    one.children ? checksClients({ directives: one.children }) : demandsCertificate(one),
  )
}

/** Sets the first directive of a name in its place, adds it, or with null removes them all. */
function put(directives: Directive[], name: string, args: string[] | null): Directive[] {
  if (args === null) return directives.filter((one) => !isNamed(one, name))
  const old = directives.find((one) => isNamed(one, name))
  if (!old) return [...directives, { name, args }]
  return directives.map((one) => (one === old ? { ...one, args } : one))
}

function directivesFor(site: Site, was: Https | null, next: Https, splits: boolean): Directive[] {
  let list = was
    ? site.directives
    : put(put(site.directives, 'SSLEngine', null), 'SSLEngine', ['On'])
  if (was && next.certificateFile !== was.certificateFile) list = put(list, CHAIN, null)
  list = put(list, 'SSLCertificateFile', next.certificateFile ? [next.certificateFile] : null)
  list = put(list, 'SSLCertificateKeyFile', next.keyFile ? [next.keyFile] : null)
  if (next.http2 !== was?.http2) {
    list = put(put(list, 'Protocols', null), 'Protocols', [
      ...(next.http2 ? ['h2'] : []),
      'http/1.1',
    ])
  }
  list = put(list, 'HTTPSPort', splits ? [String(next.port)] : null)
  list = put(list, 'HTTPSRedirect', next.redirect ? [String(next.publicPort ?? 'On')] : null)
  if (!next.hsts) return list.filter((one) => !isHsts(one))
  return list.some(isHsts) ? list : [...list, { name: 'Header', args: HSTS_ARGS }]
}

/** A site with its switch set so, or with null off. Directives that it doesn't write stay. */
export function withHttps(site: Site, next: Https | null): Site {
  const was = readHttps(site)
  const kept = plainAddresses(site).filter((address) => portOf(address) !== next?.port)
  const secure = site.addresses.filter((address) => !kept.includes(address))
  const needsPlain = kept.length === 0 && (!next || (next.redirect && !was?.redirect))
  const plain = needsPlain ? onPort(secure, (next ?? was)?.port === 443 ? 80 : 8080) : kept
  // A scheme or a port in the name would be wrong for one of the two sides.
  const bare = site.serverName && parseServerName(site.serverName)
  const serverName = bare && (bare.scheme ?? bare.port) !== null ? bare.name : site.serverName
  if (!next) {
    return {
      serverName,
      addresses: plain,
      directives: site.directives.filter((one) => !isOfSwitch(one)),
    }
  }
  const splits = plain.length > 0
  const stays = was?.port === next.port && !splits
  const addresses = stays
    ? secure
    : [...plain, ...onPort(secure.length > 0 ? secure : plain, next.port)]
  const isSame =
    addresses.length === site.addresses.length &&
    addresses.every((one) => site.addresses.includes(one))
  return {
    serverName: splits ? serverName : site.serverName,
    addresses: isSame ? site.addresses : addresses,
    directives: directivesFor(site, was, next, splits),
  }
}

/** A site's addresses, with HTTPS open no wider than the listeners of its plain HTTP are. */
export function addressesToListenOn(
  site: Site,
  listeners: readonly Pick<Listener, 'address'>[],
): string[] {
  const split = splitOf(site)
  const sockets = socketsFor(listeners)
  if (!split || sockets.some(({ port }) => port === split.port)) return site.addresses
  const ports = split.plain.map(portOf)
  const open = sockets.filter(({ port }) => ports.includes(port) || ports.includes('*'))
  const isNarrow = open.length > 0 && open.every(({ ip }) => ip !== '*')
  const narrow = onPort(open.map(formatAddress), split.port)
  return site.addresses.flatMap((one) => (isNarrow && one === `*:${split.port}` ? narrow : one))
}
