import { lookup } from 'node:dns'
import { networkInterfaces } from 'node:os'
import type { buildConnector } from 'undici'
import { canonicalIp, type ListenAddress } from '../../model/address.ts'

export class AdminPortError extends Error {
  constructor() {
    super('it is the admin port, which no forward-proxy client may reach')
  }
}

const isUnspecified = (ip: string) => ip === '0.0.0.0' || ip === '::'

function isLocal(ip: string): boolean {
  if (ip.startsWith('127.') || ip === '::1') return true
  const own = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? [])
  return own.some(({ address }) => canonicalIp(address) === ip)
}

/** Whether a connection to `dialled` could arrive at a socket bound to `adminIp`. */
export function reachesAdmin(dialled: string, adminIp: string): boolean {
  const ip = canonicalIp(dialled.replace(/%.*/, ''))
  // The system takes an unspecified address to mean this machine.
  if (ip === null || isUnspecified(ip)) return true
  const bound = canonicalIp(adminIp)
  return bound === null || isUnspecified(bound) ? isLocal(ip) : ip === bound
}

/** Wraps a connector so that it never dials the admin port, by whatever name or spelling. */
export function guardAdminPort(
  connect: buildConnector.connector,
  admin: ListenAddress,
): buildConnector.connector {
  return (options, callback) => {
    const port = Number(options.port) || (options.protocol === 'https:' ? 443 : 80)
    if (port !== admin.port) return connect(options, callback)
    lookup(options.hostname, (error, address) => {
      if (error) return callback(error, null)
      if (reachesAdmin(address, admin.ip)) return callback(new AdminPortError(), null)
      // Dialling the checked address leaves no second look-up that could answer differently.
      connect({ ...options, hostname: address }, callback)
    })
  }
}
