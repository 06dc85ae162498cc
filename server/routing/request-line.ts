import { stop, type Stop } from '../directives/family.ts'
import { refuseLongHead } from '../directives/limits/sizes.ts'
import type { SiteRequest } from '../directives/request.ts'
import { Settings } from '../directives/settings.ts'
import { parseHost, type HostAndPort } from '../model/host-name.ts'

export interface RequestLine {
  host: HostAndPort | null
  /** The path and query. */
  target: string
  /** Set if Apache would refuse the request before it looks at any vhost's name. */
  refusal: Stop | undefined
}

const UNSET = new Settings()

function refused(status: number, reason: string): RequestLine {
  return { host: null, target: '/', refusal: stop(status, reason) }
}

/** Finds the host name and the path that a request asks for, within the primary's limits. */
export function readRequestLine(request: SiteRequest, primary = UNSET): RequestLine {
  const { method, target, version, headers } = request
  const refusal = refuseLongHead(request, primary)
  if (refusal) return { host: null, target: '/', refusal }
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(method)) return refused(400, 'The method is malformed.')
  if (!/^[!"$-~\x80-\xff]+$/.test(target)) {
    return refused(400, 'The target is empty, or holds a space, a # or a control character.')
  }
  if (headers.host === undefined && version === '1.1')
    return refused(400, 'HTTP/1.1 needs a Host header.')
  if (headers.expect && headers.expect.toLowerCase() !== '100-continue' && version !== '1.0') {
    return refused(417, 'The only expectation that can be met is 100-continue.')
  }
  let authority = headers.host
  let path = target
  if (method === 'CONNECT') [authority, path] = [target, '/']
  else if (!target.startsWith('/') && !(target === '*' && method === 'OPTIONS')) {
    const absolute = /^[a-z][a-z0-9+.-]*:\/\/([^/?]+)\/?(.*)$/is.exec(target)
    if (!absolute) return refused(400, 'The target is neither a path nor a URL.')
    authority = absolute[1]
    path = `/${absolute[2]}`
  }
  if (authority === undefined || (authority === '' && version === '1.0')) {
    return { host: null, target: path, refusal: undefined }
  }
  const host = parseHost(authority)
  return host
    ? { host, target: path, refusal: undefined }
    : refused(400, `"${authority}" isn't a host name.`)
}
