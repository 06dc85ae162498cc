import { anywhere, parseCount } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Family } from '../family.ts'
import { setHeader } from '../header-list.ts'
import type { Rate } from '../request.ts'
import { setting } from '../settings.ts'
import { stop } from '../stop.ts'

const clientRate = setting<Rate | null>(null)

export const clientRateLimit: Family = {
  module: 'core',
  directives: [
    {
      name: 'ClientRateLimit',
      ...anywhere('Limit'),
      syntax: 'requests seconds|Off',
      help: 'How many requests one client may send to a site in that time. The export hides it from Apache.',
      args: [1, 2],
      compile([first = '', second], { settings, source, section }) {
        if (second === undefined && /^off$/i.test(first)) return settings.set(clientRate, null)
        if (second === undefined) {
          throw new InvalidDirective(
            'Give a number of requests and of seconds, such as 100 60, or Off.',
          )
        }
        const [requests, seconds] = [parseCount(first), parseCount(second)]
        if (requests === 0 || seconds === 0) {
          throw new InvalidDirective('Both numbers must be more than 0.')
        }
        const id = `${requests} ${seconds} ${section?.kind ?? ''} ${section?.path ?? ''}`
        settings.set(clientRate, { requests, seconds, id, source })
      },
    },
  ],
  inspect(exchange) {
    const rate = exchange.settings.get(clientRate)
    // An error document is sent whatever the rate.
    if (!rate || exchange.status !== 200) return undefined
    const { request, server, client } = exchange.visit
    const allowed = `${rate.requests} request${rate.requests === 1 ? '' : 's'} in ${rate.seconds} s`
    const wait = request.meter?.(request, rate, server.vhost?.id ?? '', client) ?? 0
    if (wait === 0) {
      exchange.trace?.(
        'access',
        'note',
        `A client that sends more than ${allowed} gets 429.`,
        rate.source,
      )
      return undefined
    }
    setHeader(exchange.alwaysHeaders, 'Retry-After', String(Math.ceil(wait / 1000)))
    return stop(
      429,
      `The client has sent more than the ${allowed} of ClientRateLimit.`,
      rate.source,
    )
  },
}
