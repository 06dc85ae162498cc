import { rulesIn } from '../../server/directives/read.ts'
import { prefixCovers } from '../../server/directives/url.ts'
import type { VhostFields } from '../../server/model/config.ts'
import { locate, type Tree } from './paths.ts'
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

/** A header's name as it is copied from a response or a config: with quotes, a colon or spaces. */
export function headerName(typed: string): string {
  const [name = ''] = typed.replace(/["'`‘’“”]/g, '').split(':')
  return name.trim().replace(/\s+/g, '-').replace(/[‐-―]/g, '-')
}

/** The value of a whole header line, such as `X-Frame-Options: DENY`. */
export function headerValue(typed: string): string {
  return (/:(.*)/.exec(typed)?.[1] ?? '').trim().replace(/^"([^"]*)"$/, '$1')
}

const PASSES_ON =
  'This site passes its requests to an app, so it opens no folder or file. Choose URL path.'

const withoutSlash = (path: string) => path.replace(/(?<=.)\/+$/, '')

/** The rest of a URL is put straight behind an alias's folder, so both end in a slash or neither. */
export function aliasTarget(path: string, typed: string): string {
  const target = withoutSlash(typed.trim())
  const isFile = /\.(html?|php|txt|xml|json|pdf)$/i.test(target)
  return path.endsWith('/') && /[^/]$/.test(target) && !isFile ? `${target}/` : target
}

/** `/admin/` would leave out `/admin` itself, and `/admin/*` all that lies deeper. */
function location(typed: string): Scope {
  const path = urlPath(typed).replace(/\/\*$/, '/')
  return { section: 'Location', target: withoutSlash(path) || '/' }
}

/** Whether a folder lies in or around one that the site serves. A pattern may match any. */
function isServed(folder: string, root: string, directives: Tree): boolean {
  const targets = [
    ...rulesIn(directives).flatMap(({ rule }) => (rule.family === 'alias' ? [rule.target] : [])),
    ...locate(directives, ['VirtualDocumentRoot', 'VirtualDocumentRootIP']).flatMap(
      ({ directive }) => directive.args,
    ),
  ]
  const served = [root, ...targets].map((one) => withoutSlash(one.replace(/[^/]*[$%].*/, '')))
  const overlaps = (one: string) => prefixCovers(one, folder) || prefixCovers(folder, one)
  return /[*?[]/.test(folder) || served.filter(Boolean).some(overlaps)
}

/**
 * The scope that a person means, or why a section for it would apply to no request. The main
 * server's sections are for the folders of every site.
 */
export function scopeFor(
  { documentRoot, directives }: Pick<VhostFields, 'documentRoot' | 'directives'>,
  section: Exclude<Scope['section'], 'Proxy'>,
  text: string,
  isMain = false,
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
  if (!isMain && !passesOn && root?.startsWith('/') && !isServed(folder, root, directives)) {
    return {
      fault: `${folder} is outside this site's folder, ${root}. For a folder inside it, leave out the first slash, or choose URL path.`,
    }
  }
  if (isAliased || (!passesOn && (isAbsolute || root || !typed))) return { section, target: folder }
  // An app has no folders here, so the rules go to the folder's URL path.
  if (!isAbsolute || folder === '/') return location(typed)
  return root && prefixCovers(root, folder)
    ? location(folder.slice(root.length))
    : { fault: PASSES_ON }
}
