import type { Exchange } from '../exchange.ts'

function isOn(word: string | undefined, name: string): boolean {
  return word !== undefined && ['true', '1', name].includes(word.toLowerCase())
}

/** Sets the cookie of a CO flag: `name:value:domain[:minutes:path:secure:httponly:samesite]`. */
export function setCookie(exchange: Exchange, fields: string): void {
  const [name, value, domain, minutes, path = '/', secure, httpOnly, sameSite] = fields
    .split(fields.startsWith(';') ? ';' : ':')
    .filter(Boolean)
  if (name === undefined || value === undefined || domain === undefined) return
  const isThisCookie = ([header, text]: [string, string]) =>
    header === 'Set-Cookie' && text.startsWith(`${name}=`)
  if (exchange.alwaysHeaders.some(isThisCookie)) return
  const parts = [`${name}=${value}`, `path=${path}`, `domain=${domain}`]
  const lifetime = parseInt(minutes ?? '0', 10)
  if (lifetime) {
    const date = new Date(exchange.visit.environment.now() + lifetime * 60_000).toUTCString()
    parts.push(`expires=${date.replace(/(\d\d) (\w+) /, '$1-$2-')}`)
  }
  if (isOn(secure, 'secure')) parts.push('secure')
  if (isOn(httpOnly, 'httponly')) parts.push('HttpOnly')
  if (sameSite && !/^(0|false)$/i.test(sameSite)) parts.push(`SameSite=${sameSite}`)
  exchange.alwaysHeaders.push(['Set-Cookie', parts.join('; ')])
}
