export function percentEncode(byte: string): string {
  return `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`
}

/** Escapes a path as Apache does, in lower-case hex. */
export function escapePath(path: string): string {
  return path.replace(/[^A-Za-z0-9$\-_.+!*'(),:;@&=/~]/g, percentEncode)
}

/** Decodes every valid escape but NUL. */
export function unescapePath(path: string): string {
  return path.replace(/%(?!00)([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
}

export function escapeHtml(text: string): string {
  const names: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }
  return text.replace(/[&<>"]/g, (character) => `&${names[character]};`)
}

/** Whether text starts with a scheme, which is all that Apache asks of a redirect's target. */
export function isUrl(text: string): boolean {
  return /^[a-z0-9+.-]+:/i.test(text)
}

export function withQuery(path: string, query: string | null): string {
  return query === null ? path : `${path}?${query}`
}

export function splitQuery(target: string): { path: string; query: string | null } {
  const mark = target.indexOf('?')
  if (mark < 0) return { path: target, query: null }
  return { path: target.slice(0, mark), query: target.slice(mark + 1) }
}

/** Whether the `..` segments of a path lead above its root. */
export function climbsOut(path: string): boolean {
  if (!path.includes('..')) return false
  let depth = 0
  return path.split('/').some((segment) => {
    if (segment !== '' && segment !== '.') depth += segment === '..' ? -1 : 1
    return depth < 0
  })
}

/** Resolves `.` and `..` in an absolute path. The root is its own parent. */
export function resolveDots(path: string, mergeSlashes = true): string {
  if (!path.includes('/.') && !path.includes('//')) return path
  const segments = path.split('/').slice(1)
  const kept: string[] = []
  for (const [index, segment] of segments.entries()) {
    if (segment === '..') kept.pop()
    const dropped = segment === '.' || segment === '..' || (segment === '' && mergeSlashes)
    if (!dropped) kept.push(segment)
    else if (index === segments.length - 1) kept.push('')
  }
  return `/${kept.join('/')}`
}

/** How much of `path` a prefix covers, ending at a slash, or -1. Runs of slashes count as one. */
export function prefixLength(path: string, prefix: string): number {
  let at = 0
  for (let index = 0; index < prefix.length;) {
    if (prefix[index] === '/') {
      if (path[at] !== '/') return -1
      while (prefix[index] === '/') index++
      while (path[at] === '/') at++
    } else if (path[at++] !== prefix[index++]) return -1
  }
  return prefix.endsWith('/') || at === path.length || path[at] === '/' ? at : -1
}

/** Whether a prefix, such as a `<Location>` or a `ServerPath`, covers a path. It ends at a slash. */
export function prefixCovers(prefix: string, path: string): boolean {
  if (!path.startsWith(prefix)) return false
  return path.length === prefix.length || path[prefix.length] === '/' || prefix.endsWith('/')
}

export function hasParentSegment(path: string): boolean {
  return /(^|\/)\.\.(\/|$)/.test(path)
}
