import ipaddr from 'ipaddr.js'

/** An IP and port, either of which may be `*`. The IP is canonical, and IPv6 has no brackets. */
export interface Address {
  ip: string
  port: number | '*'
}

const IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/

/** The one spelling of an IP, or null if it is none. An IPv4-mapped address counts as IPv4. */
export function canonicalIp(text: string): string | null {
  const bare = text.replace(/^\[(.*)\]$/, '$1')
  if (!bare.includes(':')) return IPV4.test(bare) ? bare : null
  return ipaddr.IPv6.isValid(bare) ? ipaddr.process(bare).toString() : null
}

export function parsePort(text: string): number | null {
  const port = /^\d{1,5}$/.test(text) ? Number(text) : 0
  return port >= 1 && port <= 65535 ? port : null
}

/** Splits `host:port`, `[v6]:port` or a lone host. Checks neither part. */
export function splitHostPort(text: string): { host: string; port: string | null } {
  const match = /^(\[[^\]]*\]|[^:]*):([^:]*)$/.exec(text)
  return match ? { host: match[1] ?? '', port: match[2] ?? '' } : { host: text, port: null }
}

/** An IP as it stands in a URL or before a port. */
export function bracketed(ip: string): string {
  return ip.includes(':') ? `[${ip}]` : ip
}

export function formatAddress({ ip, port }: Address): string {
  return `${bracketed(ip)}:${port}`
}

/** Reads a vhost's address. `_default_`, `0.0.0.0` and `[::]` spell `*`; no port means any. */
export function parseVhostAddress(text: string): Address | null {
  const parts = splitHostPort(text)
  const port = parts.port === null || parts.port === '*' ? '*' : parsePort(parts.port)
  const ip = /^(\*|_default_)$/i.test(parts.host) ? '*' : canonicalIp(parts.host)
  if (ip === null || port === null) return null
  return { ip: ip === '0.0.0.0' || ip === '::' ? '*' : ip, port }
}

/** Where a listener binds. `*` is every address of both families, and `0.0.0.0` of IPv4 alone. */
export interface ListenAddress {
  ip: string
  port: number
}

/** Reads `80`, `*:80`, `192.0.2.1:80` or `[::1]:80`. */
export function parseListenAddress(text: string): ListenAddress | null {
  const parts = /^\d+$/.test(text) ? { host: '*', port: text } : splitHostPort(text)
  const port = parsePort(parts.port ?? '')
  const ip = parts.host === '*' ? '*' : canonicalIp(parts.host)
  if (ip === null || port === null) return null
  // Apache opens [::] for both families, which makes it the same socket as a bare port.
  return { ip: ip === '::' ? '*' : ip, port }
}

/** Whether every connection to `inner` would be accepted by a socket bound to `outer`. */
export function listenerCovers(outer: ListenAddress, inner: ListenAddress): boolean {
  if (outer.port !== inner.port) return false
  if (outer.ip === '*' || outer.ip === inner.ip) return true
  return outer.ip === '0.0.0.0' && inner.ip !== '*' && !inner.ip.includes(':')
}

/** Whether some request to this socket can reach a vhost address. One IP will do for `*`. */
export function socketServes(socket: ListenAddress, { ip, port }: Address): boolean {
  if (port !== '*' && port !== socket.port) return false
  return ip === '*' || listenerCovers(socket, { ip, port: socket.port })
}

/** The sockets that these listeners need: of two that overlap, only the wider is opened. */
export function socketsFor(listeners: readonly { address: string }[]): ListenAddress[] {
  const all = [...new Set(listeners.map((listener) => listener.address))].flatMap(
    (address) => parseListenAddress(address) ?? [],
  )
  const wide = all.filter(({ ip }) => ip === '*' || ip === '0.0.0.0')
  return all.filter((one) => !wide.some((other) => other !== one && listenerCovers(other, one)))
}

/** The vhost addresses that match a connection's local end, best first. */
export function addressesByRank(ip: string, port: number): string[] {
  const host = bracketed(ip)
  return [`${host}:${port}`, `${host}:*`, `*:${port}`, '*:*']
}

/** The addresses that no listener reaches, and that name a port to listen on. */
export function missingListeners(addresses: string[], listeners: { address: string }[]): string[] {
  const sockets = socketsFor(listeners)
  const missing = addresses.flatMap((text) => {
    const { ip, port } = parseVhostAddress(text.trim()) ?? { ip: '*', port: '*' }
    if (port === '*') return []
    const reached = sockets.some((socket) =>
      ip === '*' ? socket.port === port : listenerCovers(socket, { ip, port }),
    )
    return reached ? [] : { address: formatAddress({ ip, port }) }
  })
  return socketsFor(missing).map(formatAddress)
}
