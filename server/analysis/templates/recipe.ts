import type { VhostFields } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import type { Template, TemplateParameter } from '../../model/template.ts'

/** The parameters that templates draw on. Each has one meaning in all of them. */
export const PARAMETER_TYPES = {
  name: 'host',
  name2: 'host',
  name3: 'host',
  ip: 'ip',
  ip2: 'ip',
  port: 'port',
  port2: 'port',
  folder: 'folder',
  root: 'folder',
  url: 'url',
  app: 'upstream',
  app2: 'upstream',
  network: 'network',
  fpm: 'fastcgi',
} as const satisfies Record<string, TemplateParameter['type']>

export type ParameterName = keyof typeof PARAMETER_TYPES
export type Values = Record<ParameterName, string>

export interface Site extends Partial<VhostFields> {
  addresses: string[]
  /** Whether it must stand first on its address. */
  primary?: true
  /** Whether it is also for the IPs of its port that have sites of their own. */
  everyIp?: true
}

export interface Setup {
  sites: Site[]
  /** Where the main server is to answer, and its root if it has none yet. */
  main?: { address: string; root: string }
  /** Addresses that need a listener, besides those of the sites. */
  listen?: string[]
}

export interface Recipe extends Omit<Template, 'parameters'> {
  /** The label of each parameter that it takes, in the order to ask. */
  asks: Partial<Record<ParameterName, string>>
  /** IPs come ready to stand before a port. */
  build(values: Values): Setup
}

type Target = Template['diagram'][number]['targets'][number]

export function lane(
  address: string,
  ...targets: [Target['kind'], label: string, takes: string][]
) {
  return { address, targets: targets.map(([kind, label, takes]) => ({ kind, label, takes })) }
}

export function site(
  address: string,
  serverName: string,
  documentRoot: string,
  ...directives: Directive[]
): Site {
  return { addresses: [address], serverName, documentRoot, directives }
}

export const FOLDER = { folder: "Folder for the sites' folders" }
