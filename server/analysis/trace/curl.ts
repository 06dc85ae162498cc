import { isLoopback } from '../../directives/network.ts'
import { bracketed, canonicalIp } from '../../model/address.ts'
import { parseHost } from '../../model/host-name.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { originOf, percentEncode, type Scheme } from '../url.ts'
import { isToken } from '../raw-http/message.ts'

/** A command for a POSIX shell that sends this request, whatever its name resolves to. */
export function curlCommand(request: PreviewRequest, scheme: Scheme): string {
  const { ip, port, host, target, method = 'GET', client, headers = {} } = request
  const words = ['curl', method === 'HEAD' ? '-I' : '-i']
  if (method !== 'GET' && method !== 'HEAD') words.push('-X', method)

  // curl takes its SNI name from the URL.
  const sni = scheme === 'https' ? request.sni : undefined
  const name = sni === undefined ? parseHost(host ?? '')?.name : parseHost(sni ?? '')?.name
  const resolves = name !== undefined && canonicalIp(name) === null
  const origin = originOf(scheme, resolves ? name : bracketed(ip), port)
  if (resolves) words.push('--resolve', `${name}:${port}:${bracketed(ip)}`)
  if (host === null) words.push('--http1.0', '-H', 'Host:')
  else if (!origin.endsWith(`//${host}`)) words.push('-H', headerArgument('Host', host))

  for (const [name, value] of Object.entries(headers)) {
    if (isToken(name)) words.push('-H', headerArgument(name, value))
  }
  if (client !== undefined && isLoopback(client)) words.push('--interface', client)

  const plain = /^\/[!"$-~]*$/.test(target)
  if (!plain) words.push('--request-target', target)
  if (plain && target.includes('/.')) words.push('--path-as-is')
  if (plain && /[[\]{}]/.test(target)) words.push('--globoff')
  return [...words, origin + (plain ? target : '/')].map(shellWord).join(' ')
}

// To curl, "Name:" removes a header and "Name;" sends an empty one.
function headerArgument(name: string, value: string): string {
  return value === '' ? `${name};` : `${name}: ${value}`
}

// Quotes don't keep a terminal from acting on a control character, so those are spelled out.
function shellWord(text: string): string {
  if (/^[\w%+,./:=@-]+$/.test(text)) return text
  return `'${percentEncode(text, /\p{Cc}/gu).replaceAll("'", "'\\''")}'`
}
