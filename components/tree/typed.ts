import { rulesIn } from '../../server/directives/read.ts'
import { prefixCovers } from '../../server/directives/url.ts'
import type { VhostFields } from '../../server/model/config.ts'
import type { Scope } from './scopes.ts'
import { readServing } from './serving.ts'

// What a person means by the text of a field.

/** A URL path as rules compare it: decoded, with its slash, and without a pasted URL's origin. */
export function urlPath(typed: string): string {
  const path = typed.trim().replace(/^https?:\/\/[^/]*\/?/i, '/')
  if (path === '') return path
  const rooted = path.startsWith('/') ? path : `/${path}`
  try {
    return decodeURI(rooted)
  } catch {
    return rooted
  }
}

/** For a field that also takes a URL, or a keyword such as `disabled`. */
export function pathOr(other: RegExp): (typed: string) => string {
  return (typed) => (other.test(typed.trim()) ? typed.trim() : urlPath(typed))
}

/** A message has a space, so one word that names a file is that file. */
export function errorPage(typed: string): string {
  const text = typed.trim()
  return /^[\w/-]+\.(html?|php|txt)$/i.test(text) ? urlPath(text) : text
}

const PASSES_ON =
  'This site passes its requests to an app, so it opens no folder or file. Choose URL path.'

const withoutSlash = (path: string) => path.replace(/(?<=.)\/+$/, '')

/** `/admin/` would leave out `/admin` itself, and `/admin/*` all that lies deeper. */
function location(typed: string): Scope {
  const path = urlPath(typed).replace(/\/\*$/, '/')
  return { section: 'Location', target: withoutSlash(path) || '/' }
}

/** The scope that a person means, or why a section for it would apply to no request. */
export function scopeFor(
  { documentRoot, directives }: Pick<VhostFields, 'documentRoot' | 'directives'>,
  section: Exclude<Scope['section'], 'Proxy'>,
  text: string,
): Scope | { fault: string } {
  const typed = text.trim()
  if (section === 'Location') return location(typed)
  const passesOn = readServing(directives).kind === 'upstream'
  if (section === 'Files') {
    if (typed.includes('/')) return { fault: 'A file name has no slash. Choose URL path.' }
    return passesOn ? { fault: PASSES_ON } : { section, target: typed || '*' }
  }
  const root = documentRoot && withoutSlash(documentRoot)
  const isAbsolute = typed.startsWith('/')
  const folder = withoutSlash(isAbsolute ? typed : `${root ?? ''}/${typed}`)
  const isAliased = rulesIn(directives).some(({ rule }) => {
    const target = rule.family === 'alias' ? withoutSlash(rule.target) : ''
    return isAbsolute && target !== '' && prefixCovers(target, folder)
  })
  if (isAliased || (!passesOn && (isAbsolute || root || !typed))) return { section, target: folder }
  // An app has no folders here, so the rules go to the folder's URL path.
  if (!isAbsolute || folder === '/') return location(typed)
  return root && prefixCovers(root, folder)
    ? location(folder.slice(root.length))
    : { fault: PASSES_ON }
}
