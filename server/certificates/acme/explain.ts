import { moment } from '../../analysis/certificates.ts'
import { isLocalIp } from '../../analysis/surroundings.ts'
import {
  canonicalIp,
  formatAddress,
  listenerCovers,
  parseListenAddress,
} from '../../model/address.ts'
import type { OrderFailure } from '../../model/certificate.ts'
import type { ListenerStatus } from '../../model/status.ts'
import { AcmeProblem } from './problem.ts'

interface FailureContext {
  authority: string
  localIps: string[]
  listeners: ListenerStatus[]
}

type Explanation = [cause: OrderFailure['cause'], message: string, nextStep: string]

const UNRESOLVED = /could not resolve|no such host|NXDOMAIN|no valid A records/i

export function isUntrusted(error: Error): boolean {
  return error instanceof AcmeProblem && /CERT|SIGNATURE|ISSUER/.test(error.about.code ?? '')
}

/** Puts a failed order in plain words. It looks nothing up: the authority's view is what counts. */
export function explain(error: Error, context: FailureContext): OrderFailure {
  const [cause, message, nextStep] =
    error instanceof AcmeProblem
      ? explanationOf(error, context)
      : (['other', "The certificate couldn't be made or stored.", 'See the detail.'] as const)
  return { cause, message, nextStep, detail: error.message || null }
}

function explanationOf(problem: AcmeProblem, context: FailureContext): Explanation {
  const { authority } = context
  const { name = 'one of the names', challenge, retryAfter } = problem.about
  switch (problem.type) {
    case 'rateLimited':
      return [
        'rate-limit',
        `${authority} has had too many requests for these names or from this account.`,
        `Wait: Hostyard tries again by itself${retryAfter ? ` after ${moment(retryAfter)}` : ''}.`,
      ]
    case 'caa':
      return [
        'caa',
        `A CAA record in DNS forbids ${authority} to issue for ${name}.`,
        `Add a CAA record that allows ${authority}, on that name or its domain, or choose another authority.`,
      ]
    case 'rejectedIdentifier':
    case 'unsupportedIdentifier':
      return [
        'name-refused',
        `${authority} doesn't issue for ${name}.`,
        'Take the name off this certificate. For a name that is not public, use the local authority.',
      ]
    case 'no-hook':
      return [
        'dns-hook',
        `${name} must be proved by a DNS record, and Hostyard has no way to make one.`,
        'Start Hostyard with --dns-hook, or list the names in place of a wildcard.',
      ]
    case 'hook':
      return ['dns-hook', 'The DNS hook failed.', 'Mend the hook. The detail has its last words.']
    case 'unreachable':
    case 'not-acme':
    case 'serverInternal':
      return [
        'authority-unreachable',
        `${authority} can't be reached, or isn't working.`,
        isUntrusted(problem)
          ? 'Choose the authority again, with the certificate of the root behind its HTTPS.'
          : "Hostyard tries again by itself. If this lasts, check this machine's way out to it.",
      ]
  }
  if (challenge === 'http-01') return explainHttp01(problem, name, context)
  if (challenge === 'dns-01') {
    return [
      'dns-record',
      `${authority} didn't find the proof in the TXT record _acme-challenge.${name}.`,
      'Check that the hook changes the public zone, and that it waits until every name server has the record.',
    ]
  }
  if (/^(?:accountDoesNotExist|userActionRequired|unauthorized)$/.test(problem.type)) {
    return [
      'account',
      `${authority} no longer accepts Hostyard's account, or has new terms.`,
      'Choose the authority again.',
    ]
  }
  return ['other', `${authority} refused the order.`, 'See its reason in the detail.']
}

function explainHttp01(problem: AcmeProblem, name: string, context: FailureContext): Explanation {
  const { authority, localIps } = context
  if (problem.type === 'dns' || UNRESOLVED.test(problem.message)) {
    return [
      'no-address',
      `${authority} found no address for ${name} in DNS.`,
      `Add an A or AAAA record for ${name} that points at this machine.`,
    ]
  }
  const { ip, port } = placeTried(problem)
  const pointHere = `Point the A and AAAA records of ${name} at this machine.`
  const isHere = ip === null || isLocalIp(ip, localIps)
  const on = (wanted: string) =>
    context.listeners.filter(({ address }) => {
      const socket = parseListenAddress(address)
      return (
        socket?.port === port && (wanted === '*' || listenerCovers(socket, { ip: wanted, port }))
      )
    })
  const wasAnswered = problem.type !== 'connection'
  const onPort = on(ip !== null && isHere && !wasAnswered ? ip : '*')
  if (!onPort.some(({ state }) => state === 'open') && (isHere || !wasAnswered)) {
    const place = ip !== null && isHere ? ` of ${ip}` : ''
    return [
      'port-closed',
      `${authority} checks ${name} on port ${port}${place}, and Hostyard doesn't listen there.`,
      onPort.find(({ error }) => error)?.error ?? `Add a listener on *:${port}.`,
    ]
  }
  if (wasAnswered) {
    return [
      'resolves-elsewhere',
      `${name} leads to another server${ip ? `, at ${formatAddress({ ip, port })}` : ''}, which answered in Hostyard's place.`,
      `${pointHere} A proxy in front must pass on /.well-known/acme-challenge/.`,
    ]
  }
  if (!isHere) {
    return [
      'resolves-elsewhere',
      `${name} resolves to ${ip}, which isn't an address of this machine, and nothing answered there.`,
      `${pointHere} If that is your router or cloud address, let port ${port} through to here.`,
    ]
  }
  return [
    'port-blocked',
    `${authority} couldn't connect to ${name} on port ${port}, though Hostyard listens there.`,
    `Open port ${port} in the firewall, and check that ${name} points at this machine.`,
  ]
}

/** From the authority's record of the attempt, or else from its prose. */
function placeTried({ about, message }: AcmeProblem): { ip: string | null; port: number } {
  const [, dialed = '', dialedPort] = /dial tcp (\S+):(\d+)/.exec(message) ?? []
  const [, host = '', urlPort] = /http:\/\/(\[[^\]]+\]|[^/:]+)(?::(\d+))?\//.exec(message) ?? []
  const leading = /^(\S+): /.exec(message)?.[1] ?? ''
  const ips = [about.ip ?? '', dialed, leading, host].flatMap((text) => canonicalIp(text) ?? [])
  return { ip: ips[0] ?? null, port: about.port ?? Number(dialedPort ?? urlPort ?? 80) }
}
