import { createHash, randomBytes } from 'node:crypto'

/** Each record of a secret's use is a write to the disk, so it is kept only this exact. */
const USE_PRECISION_MS = 10 * 60_000

export const newSecret = (bytes = 32) => randomBytes(bytes).toString('base64url')
export const digest = (secret: string) => createHash('sha256').update(secret).digest('hex')

export async function noteUse(last: Date | null, mark: () => Promise<void>): Promise<void> {
  // A full disk must not lock anyone out.
  if (Date.now() - (last?.getTime() ?? 0) > USE_PRECISION_MS) await mark().catch(() => undefined)
}
