import { Pattern } from './pattern.ts'

/** A shell pattern for the whole subject. With `path`, no wildcard matches a slash. */
export function globPattern(glob: string, { path = true, ignoreCase = false } = {}): Pattern {
  const any = path ? '[^/]' : '.'
  const pcre = glob.replace(/\*+|\?|\[[!^]?\]?[^\]]*\]|\\?./gs, (token) => {
    if (token.startsWith('*')) return `${any}*`
    if (token === '?') return any
    if (token.startsWith('[') && token.length > 2) return token.replace(/^\[!/, '[^')
    return token.replace(/^\\(?=.)/s, '').replace(/\W/g, '\\$&')
  })
  return new Pattern(`^${pcre}$`, ignoreCase)
}
