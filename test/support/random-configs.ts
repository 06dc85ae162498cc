import fc from 'fast-check'
import type { Config, ConfigChange, Vhost } from '../../server/model/config.ts'
import { blankMainServer, withVhostDefaults } from '../../server/model/defaults.ts'

const LABELS = ['a', 'b', 'c', 'ab']
const extend = (names: string[]) =>
  names.flatMap((name) => LABELS.map((label) => `${label}.${name}`))

/** Every name of up to three labels, from so few that wildcards often meet. */
export const HOSTS = [...LABELS, ...extend(LABELS), ...extend(extend(LABELS))]
const PATHS = ['/', '/p', '/p/', '/p/q', '/p/q/r', '/p/r', '/pq', '/q', '/q/r']
const IPS = ['127.0.0.1', '127.0.0.2', '127.0.0.3', '127.0.0.9', '::1', '2001:db8::9']
const PORTS = [80, 81]

const few = <T>(values: T[], maxLength: number, minLength = 0) =>
  fc.uniqueArray(fc.constantFrom(...values), { minLength, maxLength })
const sometimes = <T>(some: fc.Arbitrary<T>) => fc.option(some, { freq: 2 })

const name = fc.constantFrom('a', 'a.b', 'b.b', 'ab.b', 'a.a', 'a.a.b', 'b.a.b')
const wildcard = fc
  .array(fc.constantFrom('a', 'b', '*', '*', '?', 'a*', '*b', '?b', '*?'), {
    minLength: 1,
    maxLength: 3,
  })
  .map((labels) => labels.join('.'))
const ADDRESSES = ['*:80', '*:81', '*:*', '127.0.0.2:80', '127.0.0.2:*', '127.0.0.1:81', '[::1]:80']
const addresses = fc.oneof(fc.constant(['*:80']), few(ADDRESSES, 2, 1))
const listeners = fc
  .oneof(
    fc.constant(['*:80', '*:81']),
    few(
      ['*:80', '0.0.0.0:80', '127.0.0.2:80', '127.0.0.3:80', '[::1]:80', '*:81', '127.0.0.1:81'],
      3,
    ),
  )
  .map((all) => all.map((address) => ({ address })))
const main = sometimes(name).map((serverName) => ({ ...blankMainServer(), serverName }))

const fields = {
  addresses,
  enabled: fc.constantFrom(true, true, true, true, false),
  serverName: fc.option(name, { freq: 4 }),
  serverAliases: fc.array(fc.oneof(wildcard, wildcard, name), { maxLength: 2 }),
  serverPath: sometimes(fc.constantFrom('/', '/p', '/p/', '/p/q', '/q')),
  addressName: fc.oneof(fc.constant(null), fc.constant(null), fc.constant(null), name),
}
const record = fc.record(fields)
type Fields = typeof record extends fc.Arbitrary<infer T> ? T : never

function toVhost({ addressName, ...rest }: Fields, id: string, position: number): Vhost {
  const addressNames = addressName
    ? [{ name: addressName, address: rest.addresses[0] ?? null }]
    : []
  return { ...withVhostDefaults({ ...rest, addressNames }), id, position }
}

const step = fc.record({
  kind: fc.constantFrom('create', 'edit', 'edit', 'move', 'delete'),
  target: fc.nat(20),
  place: fc.nat(8),
  fresh: record,
  field: fc.constantFrom(...(Object.keys(fields) as (keyof Fields)[])),
})
const rarely = <T>(some: fc.Arbitrary<T>) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, some)
const write = fc.record({
  steps: fc.array(step, { maxLength: 3 }),
  listeners: rarely(listeners),
  main: rarely(main),
})

/** A config and a run of changes to it, each with the config that results. */
export function configHistories(writes: number) {
  return fc
    .record({
      listeners,
      main,
      vhosts: fc.array(record, { maxLength: 7 }),
      writes: fc.array(write, { minLength: writes, maxLength: writes }),
    })
    .map((seed) => {
      const state = new Map(
        seed.vhosts.map((one, index) => [`v${index}`, { one, position: index + 1 }]),
      )
      const vhostOf = (id: string) => {
        const entry = state.get(id)
        return entry ? [toVhost(entry.one, id, entry.position)] : []
      }
      const inOrder = (vhosts: Vhost[]) => vhosts.sort((a, b) => a.position - b.position)
      const start: Config = {
        listeners: seed.listeners,
        main: seed.main,
        vhosts: [...state.keys()].flatMap(vhostOf),
      }
      let config = start
      let count = 0
      const changes = seed.writes.map(({ steps, listeners, main }) => {
        const touched = new Set<string>()
        for (const { kind, target, place, fresh, field } of steps) {
          const position = place + ++count / 100
          const [id, entry] = [...state][target % (state.size || 1)] ?? []
          if (kind === 'create' || !id || !entry) {
            state.set(`new${count}`, { one: fresh, position })
            touched.add(`new${count}`)
            continue
          }
          touched.add(id)
          if (kind === 'delete') state.delete(id)
          else if (kind === 'move') entry.position = position
          else entry.one = { ...entry.one, [field]: fresh[field] }
        }
        const put = [...touched].flatMap(vhostOf)
        const change: ConfigChange = {
          listeners,
          main,
          put,
          remove: [...touched].filter((id) => !state.has(id)),
        }
        config = {
          listeners: listeners ?? config.listeners,
          main: main ?? config.main,
          vhosts: inOrder([...config.vhosts.filter(({ id }) => !touched.has(id)), ...put]),
        }
        return { change, config }
      })
      return { start, changes }
    })
}

/** The rules for choosing a vhost, as a plain scan with no index. */
export function scanForVhost(
  config: Config,
  ip: string,
  port: number,
  host: string | null,
  path: string,
) {
  const own = ip.includes(':') ? `[${ip}]` : ip
  const on = (address: string) =>
    config.vhosts.filter((one) => one.enabled && one.addresses.includes(address))
  const address = [`${own}:${port}`, `${own}:*`, `*:${port}`, '*:*'].find(
    (one) => on(one).length > 0,
  )
  const group = address ? on(address) : []
  const hasName = ({ serverName, serverAliases, addresses }: Vhost) =>
    (serverName ?? (addresses.some((one) => one[0] === '*') ? config.main.serverName : null)) ===
      host || serverAliases.some((alias) => globMatches(alias, host ?? ''))
  const hasAddressName = ({ addressNames }: Vhost) =>
    addressNames.some((one) => one.name === host && one.address === address)
  const hasPath = ({ serverPath }: Vhost) =>
    serverPath !== null && (path === serverPath || path.startsWith(serverPath.replace(/\/?$/, '/')))
  const named =
    host === null ? group.find(hasPath) : (group.find(hasName) ?? group.find(hasAddressName))
  return { address: address ?? null, id: (named ?? group[0])?.id ?? null }
}

const globs = new Map<string, RegExp>()

export function globMatches(glob: string, name: string): boolean {
  const source = () => glob.replaceAll('.', '\\.').replaceAll('?', '.').replaceAll('*', '.*')
  const pattern = globs.get(glob) ?? new RegExp(`^${source()}$`)
  globs.set(glob, pattern)
  return pattern.test(name)
}

export function isListening({ listeners }: Config, ip: string, port: number): boolean {
  const hosts = ip.includes(':') ? ['*', `[${ip}]`] : ['*', '0.0.0.0', ip]
  return listeners.some(({ address }) => hosts.some((host) => address === `${host}:${port}`))
}

/** Every request that the random configs can tell apart. */
export const REQUESTS = IPS.flatMap((ip) =>
  PORTS.flatMap((port) => [
    ...HOSTS.map((host) => ({ ip, port, host: host as string | null, path: '/' })),
    ...PATHS.map((path) => ({ ip, port, host: null, path })),
  ]),
)
