import { createPrivateKey } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import acme from 'acme-client'
import { certificatesIn } from '../../analysis/certificates.ts'
import { canonicalIp } from '../../model/address.ts'
import type { Account } from './account.ts'
import { withSession, type Session } from './client.ts'
import { AcmeProblem, problemFrom } from './problem.ts'
import type { ChallengeResponder } from './challenges.ts'

const ORDER_TIMEOUT_MS = 5 * 60_000

interface OrderRequest {
  names: string[]
  key: string
  /** Proves every name by DNS-01, not just the wildcards. */
  allByDns: boolean
}

/** Orders a certificate, and gives it with its chain. Throws AcmeProblem. */
export function orderCertificate(
  { authority, key: accountKey, url: accountUrl }: Account,
  { names, key, allByDns }: OrderRequest,
  responder: ChallengeResponder,
  signal: AbortSignal,
): Promise<string> {
  const { directoryUrl, caCertificate } = authority
  const options = { directoryUrl, caCertificate, accountKey, accountUrl, signal }
  return withSession(options, async (session) => {
    const { client } = session
    const identifiers = names.map((value) => ({ type: canonicalIp(value) ? 'ip' : 'dns', value }))
    const order = await client.createOrder({ identifiers })
    await authorize(session, order, responder, allByDns)
    await settled(session, () => client.getOrder(order))
    const [, request] = await acme.crypto.createCsr({ altNames: names }, key)
    await client.finalizeOrder(order, request)
    const done = await settled(session, () => client.getOrder(order))
    if (done.status !== 'valid') throw problemFrom(done.error ?? {}, {})
    const chain = certificatesIn(await client.getCertificate(done))
    if (chain[0]?.checkPrivateKey(createPrivateKey(key))) return chain.join('')
    throw new AcmeProblem('', 'It sent no certificate for the key that was asked for.')
  })
}

async function authorize(
  session: Session,
  order: acme.Order,
  responder: ChallengeResponder,
  allByDns: boolean,
) {
  const { client, signal } = session
  const withdrawals: (() => Promise<void>)[] = []
  const open: { url: string; challenge: acme.Authorization['challenges'][number] }[] = []
  try {
    // Each on its own: acme-client would fetch a hundred at once.
    for (const url of order.authorizations) {
      const { status, wildcard, identifier, challenges } = await authorization(session, url)
      if (status === 'valid') continue
      const type = wildcard || allByDns ? 'dns-01' : 'http-01'
      const challenge = challenges.find((one) => one.type === type)
      const name = identifier.value
      if (!challenge) throw new AcmeProblem('', `It offers no ${type} challenge for ${name}.`)
      const proof = await client.getChallengeKeyAuthorization(challenge)
      withdrawals.push(
        await (type === 'dns-01'
          ? responder.inDns(name, proof, signal)
          : responder.overHttp(challenge.token, proof)),
      )
      open.push({ url, challenge })
    }
    for (const { challenge } of open) {
      if (challenge.status === 'pending') await client.completeChallenge(challenge)
    }
    // All are waited for, since taking a proof down early would fail a name that is in order.
    const results: acme.Authorization[] = []
    for (const { url } of open)
      results.push(await settled(session, () => authorization(session, url)))
    const failed = results.find(({ status }) => status !== 'valid')
    if (failed) throw problemOf(failed)
  } finally {
    for (const cleanUp of withdrawals) await cleanUp()
  }
}

async function authorization({ client }: Session, url: string): Promise<acme.Authorization> {
  const [found] = await client.getAuthorizations({ authorizations: [url] } as acme.Order)
  return found as acme.Authorization
}

async function settled<Item extends { status: string }>(
  session: Session,
  fetch: () => Promise<Item>,
): Promise<Item> {
  const deadline = Date.now() + ORDER_TIMEOUT_MS
  for (let pause = 250; ; pause = Math.min(pause * 2, 10_000)) {
    const item = await fetch()
    if (item.status !== 'pending' && item.status !== 'processing') return item
    const { retryAfter, signal } = session
    const next = Math.max(Date.now() + pause, retryAfter)
    if (next > deadline) {
      throw new AcmeProblem('serverInternal', 'It was still working on the order.', { retryAfter })
    }
    await sleep(next - Date.now(), undefined, { signal })
  }
}

function problemOf({ identifier, challenges }: acme.Authorization): AcmeProblem {
  const tried = challenges.find(({ error }) => error)
  // Not in the standard, but Let's Encrypt and others say here where they connected.
  const { validationRecord } = (tried ?? {}) as {
    validationRecord?: { addressUsed?: string; port?: string }[]
  }
  const [{ addressUsed, port } = {}] = validationRecord ?? []
  return problemFrom(tried?.error ?? {}, {
    name: identifier.value,
    challenge: tried?.type,
    ip: addressUsed,
    port: Number(port) || undefined,
  })
}
