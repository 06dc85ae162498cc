import ipaddr from 'ipaddr.js'
import { canonicalIp } from '../model/address.ts'
import { InvalidDirective } from './errors.ts'

export type Network = (ip: string) => boolean

function bytesOf(text: string): number[] | null {
  const ip = canonicalIp(text)
  if (ip === null) return null
  return ip.includes(':') ? ipaddr.parse(ip).toByteArray() : ip.split('.').map(Number)
}

function prefixMask(bits: number, length: number): number[] {
  return Array.from({ length }, (_, index) => {
    return (0xff00 >> Math.max(0, Math.min(8, bits - index * 8))) & 0xff
  })
}

function parseParts(text: string): [base: number[] | null, mask: number[] | null] {
  if (/^\d{1,3}(\.\d{1,3}){0,3}\.?$/.test(text)) {
    const octets = text.split('.').filter(Boolean).map(Number)
    return [bytesOf([...octets, 0, 0, 0].slice(0, 4).join('.')), prefixMask(octets.length * 8, 4)]
  }
  const [address = '', suffix, extra] = text.split('/')
  const base = bytesOf(address)
  if (!base || extra !== undefined) return [null, null]
  if (suffix !== undefined && !/^\d+$/.test(suffix)) return [base, bytesOf(suffix)]
  const bits = Number(suffix ?? base.length * 8)
  return [base, bits <= base.length * 8 ? prefixMask(bits, base.length) : null]
}

/** Whether text is meant as an IP or a network, and not as a host name. */
export function looksLikeNetwork(text: string): boolean {
  return /^[\d.]+$|[:/]/.test(text)
}

/** Reads an IP, its first octets (`10.1`), `IP/bits` or `IP/netmask`. */
export function parseNetwork(text: string): Network {
  const [base, mask] = parseParts(text)
  if (!base || mask?.length !== base.length) {
    throw new InvalidDirective(`"${text}" isn't an IP or a network, such as 10.1 or 10.1.0.0/16.`)
  }
  return (ip) => {
    const bytes = bytesOf(ip)
    if (bytes?.length !== base.length) return false
    return bytes.every((byte, index) => ((byte ^ (base[index] ?? 0)) & (mask[index] ?? 0)) === 0)
  }
}

export function isLoopback(ip: string): boolean {
  return ip.startsWith('127.') || ip === '::1'
}

/** Who is counted as one client: an IPv6 one usually has a whole /64 to send from. */
export function clientNetwork(ip: string): string {
  const isV6 = ip.includes(':') && ipaddr.IPv6.isValid(ip)
  return isV6 ? ipaddr.IPv6.parse(ip).parts.slice(0, 4).join(':') : ip
}
