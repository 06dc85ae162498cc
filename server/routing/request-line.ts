import { stop, type Stop } from '../directives/family.ts'
import type { SiteRequest } from '../directives/request.ts'
import { parseHost, type HostAndPort } from '../model/host-name.ts'

export interface RequestLine {
  host: HostAndPort | null
  /** The path and query. */
  target: string
  /** Set if Apache would refuse the request before it looks at any vhost's name. */
  refusal: Stop | undefined
}

const LONGEST_LINE = 8190

function refused(status: number, reason: string): RequestLine {
  return { host: null, target: '/', refusal: stop(status, reason) }
}

/** Finds the host name and the path that a request asks for. */
export function readRequestLine({ method, target, version, headers }: SiteRequest): RequestLine {
  if (method.length + target.length + ' HTTP/1.1'.length > LONGEST_LINE) {
    return refused(414, 'The request line is too long.')
  }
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
