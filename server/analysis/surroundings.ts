import { networkInterfaces } from 'node:os'
import ipaddr from 'ipaddr.js'
import { canonicalIp } from '../model/address.ts'
import type { MachineEnvironment } from '../routing/environment.ts'

/** What analysis knows of the machine: the engine's environment, and the addresses. */
export interface Surroundings extends MachineEnvironment {
  localIps: string[]
}

/** In another thread, give it `createEnvironment(data)`. */
export function surroundingsOf(environment: MachineEnvironment): Surroundings {
  return { ...environment, localIps: machineIps() }
}

/** The IPs of this machine's interfaces, but for link-local ones, which need a zone. */
export function machineIps(): string[] {
  const ips = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .flatMap(({ address }) => canonicalIp(address) ?? [])
  return [...new Set(ips)].filter((ip) => ipaddr.parse(ip).range() !== 'linkLocal')
}

/** All of 127.0.0.0/8 is this machine, though the interface lists one address. */
export function isLocalIp(ip: string, localIps: readonly string[]): boolean {
  return ip.startsWith('127.') || ip === '::1' || localIps.includes(ip)
}
