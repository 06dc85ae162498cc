import type { MiddlewareHandler } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { Refusal } from '../model/refusal.ts'
import { formatBytes } from '../model/byte-size.ts'
import { permissionFor } from './permissions.ts'
import type { RouteName } from './routes/index.ts'

const KIB = 1024
const MIB = KIB * KIB

const CARRY_CONFIG = new Set<RouteName>([
  'importConfig',
  'replaceConfig',
  'applyChanges',
  'parseText',
  'renderText',
  'updateMain',
  'createVhost',
  'updateVhost',
  'putVhostText',
  'createDraft',
  'updateDraft',
  'addToDraft',
  'removeFromDraft',
  'mergeFields',
  'mergeConfig',
  'createFolders',
  'preview',
  'trace',
  'check',
  'testPins',
  'compareServer',
])

/** In bytes. */
export function largestBody(route: RouteName): number {
  if (permissionFor(route).role === 'anyone') return 16 * KIB
  // The largest config, 32 MiB, must fit as Base64.
  return CARRY_CONFIG.has(route) ? 64 * MIB : MIB
}

export function limitBody(route: RouteName): MiddlewareHandler {
  const maxSize = largestBody(route)
  const counted = bodyLimit({
    maxSize,
    onError: () => {
      const limit = `this route's limit of ${formatBytes(maxSize)}`
      throw new Refusal('too-large', `The request's body is past ${limit}. Nothing was changed.`)
    },
  })
  return (c, next) => {
    // Hono would build a whole Request and its stream to learn the same.
    const declared = c.req.header('Transfer-Encoding')
      ? NaN
      : Number(c.req.header('Content-Length'))
    return declared <= maxSize ? next() : counted(c, next)
  }
}
