import { createHash } from 'node:crypto'

const INLINE_SCRIPT = /<script\b(?![^>]*\ssrc=)[^>]*>(.*?)<\/script>/gis

/** For every response but a page. */
export const NO_CONTENT_POLICY = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'"

/** Lets a page of the dashboard load from its own origin alone, and run only the scripts it came with. */
export function contentPolicyFor(html: string): string {
  const hashes = [...html.matchAll(INLINE_SCRIPT)].map(
    ([, script = '']) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  )
  return [
    NO_CONTENT_POLICY,
    ["script-src 'self'", ...new Set(hashes)].join(' '),
    // The text editor and the toasts write style elements as they run.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "font-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
  ].join('; ')
}
