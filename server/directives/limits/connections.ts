import {
  flag,
  MAIN,
  parseCount,
  parseDuration,
  parseTimeout,
  SERVER,
  value,
} from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Family } from '../family.ts'

import { setting } from '../settings.ts'

/** In milliseconds, as are all times here. */
export const silenceLimit = setting(300_000)
export const keepsAlive = setting(true)
export const idleLimit = setting(5000)
/** How often a connection may be kept alive. */
export const mostKeepAlives = setting(Infinity)
export const mostConnections = setting(10_000)

export const connectionLimits: Family = {
  module: 'core',
  directives: [
    {
      name: 'Timeout',
      ...SERVER,
      help: 'How long a client may send or read nothing, 300 by default. It is also the default of ProxyTimeout.',
      ...value(silenceLimit, 'seconds', parseTimeout),
    },
    {
      name: 'KeepAlive',
      ...SERVER,
      help: 'Whether a connection stays open for another request.',
      ...flag(keepsAlive),
    },
    {
      name: 'KeepAliveTimeout',
      ...SERVER,
      help: 'How long an idle connection stays open, 5 by default.',
      ...value(idleLimit, 'seconds|milliseconds ms', parseDuration),
    },
    {
      name: 'MaxKeepAliveRequests',
      ...SERVER,
      help: 'How many more requests a connection may carry after its first. 0, the default, allows any number.',
      ...value(mostKeepAlives, 'number', (word) => parseCount(word) || Infinity),
    },
    {
      name: 'MaxConnections',
      ...MAIN,
      help: 'The most connections that each worker holds, 10000 by default. The export hides it from Apache.',
      ...value(mostConnections, 'number', (word) => {
        if (parseCount(word) > 0) return Number(word)
        throw new InvalidDirective('At least 1 connection must be allowed.')
      }),
    },
  ],
}
