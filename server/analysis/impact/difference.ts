import { formatAddress } from '../../model/address.ts'
import type { Impact } from '../../model/impact.ts'
import type { Answer, PreviewRequest } from '../../model/preview.ts'
import { describeRequest, describeResponse, whoAnswers } from '../answers.ts'
import type { Endpoint } from '../reach/endpoints.ts'

export interface Difference {
  request: PreviewRequest
  before: Answer
  after: Answer
}

export function changesHands(before: Answer, after: Answer): boolean {
  return before.listening !== after.listening || before.vhost?.id !== after.vhost?.id
}

export function toImpact(
  { request, before, after }: Difference,
  { other }: Endpoint,
  sideEffect: boolean,
): Impact {
  const { ip, port, host, target, client } = request
  const where = formatAddress({ ip: other && !ip.includes(':') ? '*' : ip, port })
  const subject = `${describeRequest(request)} on ${where}${client ? ` from ${client}` : ''}`
  const message = `${subject}: ${describeChange(before, after)}`
  return {
    ip,
    port,
    host,
    path: target,
    before,
    after,
    sideEffect,
    message,
    ...(client && { client }),
  }
}

export function describeChange(before: Answer, after: Answer): string {
  if (!changesHands(before, after)) {
    return `was ${describeResponse(before)}, will be ${describeResponse(after)}`
  }
  const [was, will] = [whoAnswers(before), whoAnswers(after)]
  return `was ${was}, will be ${will === was ? 'another vhost of that name' : will}`
}
