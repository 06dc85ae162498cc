import { isOrdinary, LARGEST_PREPARED, PreparedResponse } from '../content/prepared-response.ts'
import { sendFile } from '../content/send-file.ts'
import { sendText } from '../content/send-page.ts'
import { cutShort, type Delivery } from '../delivery.ts'
import { settleKeepAlive } from '../limits/keep-alive.ts'
import type { CachedDecision, Cacheable } from './cached-decision.ts'

const NO_BODY = Buffer.alloc(0)

/** The whole body that was just sent, if it is small and can't change under its headers. */
function bodyOf({ request, worker }: Delivery, { decision }: Cacheable): Buffer | null {
  if (decision.compress) return null
  if (request.method === 'HEAD') return NO_BODY
  if (decision.kind === 'redirect') return Buffer.from(decision.body)
  if (decision.parts) return decision.parts.length === 0 ? NO_BODY : null
  return worker.fileCache.takeSettled(decision.info, LARGEST_PREPARED)
}

/** Carries out a kept decision. Returns false, with nothing sent, if it can't. */
export function sendCached(delivery: Delivery, cached: CachedDecision): boolean {
  const { worker, request, response } = delivery
  settleKeepAlive(delivery, cached.keepAlive)
  if (cached.prepared && isOrdinary(delivery)) {
    delivery.repeated = cached
    cached.prepared.send(delivery)
    return true
  }
  const decided = (delivery.decided = cached.decisionFor(request))
  const { decision } = decided
  worker.records.decided(delivery, decided)
  try {
    if (decision.kind === 'redirect') sendText(delivery, decision)
    else if (sendFile(delivery, decision, true) !== 'sent') return false
  } catch (error) {
    if (!response.headersSent) return false
    cutShort(delivery, `The response can't be sent: ${String(error)}`)
    return true
  }
  const body = isOrdinary(delivery) && bodyOf(delivery, decided)
  if (body) {
    cached.prepared = PreparedResponse.from(response, body)
    worker.decisions?.charge(cached.prepared?.size ?? 0)
  }
  return true
}
