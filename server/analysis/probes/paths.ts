import { posix } from 'node:path'
import type { Files } from '../../directives/files.ts'
import {
  allowsOverrides,
  rulesIn,
  withEveryBranch,
  type PlacedRule,
} from '../../directives/read.ts'
import { isLocation, readSection } from '../../directives/sections/syntax.ts'
import type { MainServer } from '../../model/config.ts'
import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import { ConfigError } from '../../syntax/config-error.ts'
import { decodeText } from '../../syntax/decode.ts'
import { parseDirectives } from '../../syntax/parse.ts'
import { documentRootOf, holds } from '../tree.ts'
import { encodePath } from '../url.ts'
import { samplePaths } from './sample-pattern.ts'

export const MISSING_PAGE = '/no-such-page'
const FILES_PER_FOLDER = 3

/** Targets that exercise a server's rules and sections, and a few of its real files. */
export function probePaths(server: MainServer, main: MainServer, files: Files): string[] {
  const root = documentRootOf(server, main)
  const paths = [...new Set([server, main])].flatMap(({ directives }) => {
    const all = withEveryBranch(directives)
    const rules = new Map(rulesIn(all).map(({ directive, rule }) => [directive, rule]))
    return [...walkDirectives(all)].flatMap(({ directive }) => {
      const rule = rules.get(directive)
      return rule ? pathsOfRule(rule, files) : pathsOfSection(directive, root, files)
    })
  })
  const own = root === null ? [] : entriesOf(root, files)
  const ruled = root === null ? [] : overriddenPaths(root, [server, main].some(overrides), files)
  // With MultiViews, Apache finds a page by its name without the extension.
  const bare = [server, main].some(negotiates) ? own.map((path) => path.replace(/\.\w+$/, '')) : []
  // Only the form with a slash meets a folder's index or listing.
  const folders = own.filter((url) => isFolder(`${root}${url}`, files)).map((url) => `${url}/`)
  const all = ['/', ...paths, ...own, ...folders, ...ruled, ...bare, MISSING_PAGE].filter((path) =>
    path.startsWith('/'),
  )
  return [...new Set(all.map(encodePath))]
}

/** Targets for the rules and sections that are new, gone or moved, or have such a line beside them. */
export function changedPaths(before: MainServer, after: MainServer): string[] {
  if (before.directives === after.directives) return []
  const [was, is] = [stretchesOf(before), stretchesOf(after)]
  const only = (own: typeof was, other: typeof was) =>
    [...own].flatMap(([text, { path, isPattern }]) =>
      other.has(text) ? [] : isPattern ? samplePaths(path) : [path],
    )
  return [...only(is, was), ...only(was, is)].filter((path) => path.startsWith('/')).map(encodePath)
}

/** Each rule or `<Location>`, by the text from the one before it to the one after. */
function stretchesOf({ directives }: MainServer) {
  const all = withEveryBranch(directives)
  const rules = new Map(rulesIn(all).map(({ directive, rule }) => [directive, rule]))
  const lines = [...walkDirectives(all)].map(({ directive }) => directive)
  const marks = lines.flatMap((directive, index) => {
    const section = directive.children && isLocation(directive) ? readSection(directive) : null
    const match = section ? { path: section.path, isPattern: section.regex } : rules.get(directive)
    return match ? [{ match, index }] : []
  })
  return new Map(
    marks.map(({ match }, nth) => {
      const stretch = lines.slice(marks[nth - 1]?.index, marks[nth + 1]?.index)
      return [stretch.map(({ name, args }) => `${name} ${args.join(' ')}`).join('\n'), match]
    }),
  )
}

function overrides({ directives }: MainServer): boolean {
  return [...walkDirectives(directives)].some(({ directive }) => allowsOverrides(directive))
}

/** The root's own `.htaccess` is always read, since an old server may have honoured it. */
function overriddenPaths(root: string, searches: boolean, files: Files): string[] {
  const below = searches ? foldersWithHtaccess(root, files) : []
  return [
    ...htaccessPaths(root, '', files),
    ...below.flatMap((url) => [
      ...pathsInside(`${url}/`, root + url, files),
      ...htaccessPaths(root + url, url, files),
    ]),
  ]
}

/** A missing page is among them, since that alone meets a fallback or a front controller. */
function pathsInside(url: string, folder: string, files: Files): string[] {
  const names = [...entriesOf(folder, files), MISSING_PAGE]
  return [url, ...names.map((name) => posix.join(url, name))]
}

function negotiates({ directives }: MainServer): boolean {
  return [...walkDirectives(directives)].some(
    ({ directive }) =>
      isNamed(directive, 'Options') && directive.args.some((word) => /^\+?multiviews$/i.test(word)),
  )
}

function pathsOfRule({ family, path, isPattern, target }: PlacedRule['rule'], files: Files) {
  if (isPattern) return samplePaths(path)
  return family === 'alias' ? pathsInside(path, target, files) : [path]
}

function pathsOfSection(directive: Directive, root: string | null, files: Files): string[] {
  if (!directive.children) return []
  const { path: first, regex } = readSection(directive)
  if (isNamed(directive, 'Location', 'LocationMatch', 'Files', 'FilesMatch')) {
    if (regex) return samplePaths(first)
    const path = posix.join('/', first.replace(/[*?]/g, 'x'))
    const catchesAll = holds(directive.children ?? [], 'FallbackResource', 'ErrorDocument')
    return catchesAll ? [path, posix.join(path, MISSING_PAGE)] : [path]
  }
  if (isNamed(directive, 'Directory') && root !== null && first.startsWith(`${root}/`)) {
    return pathsInside(posix.join(first.slice(root.length), '/'), first, files)
  }
  return []
}

function entriesOf(folder: string, files: Files): string[] {
  const names = folder.startsWith('/') ? (files.list(folder) ?? []) : []
  return names
    .filter((name) => !name.startsWith('.') && !name.startsWith('index.'))
    .sort()
    .slice(0, FILES_PER_FOLDER)
    .map((name) => `/${name}`)
}

const MOST_EXAMINED = 300
const MOST_FOUND = 20

function readDirectives(bytes: Buffer): Directive[] {
  try {
    return parseDirectives(decodeText(bytes))
  } catch (error) {
    if (error instanceof ConfigError) return []
    throw error
  }
}

/** Targets that exercise the rules of one folder's `.htaccess`. `url` is the folder's, with no final slash. */
function htaccessPaths(folder: string, url: string, files: Files): string[] {
  const loaded = files.load(`${folder}/.htaccess`, readDirectives)
  if (typeof loaded !== 'object') return []
  return rulesIn(withEveryBranch(loaded.value)).flatMap(({ rule }) => {
    if (rule.family !== 'rewrite') return rule.isPattern ? samplePaths(rule.path) : [rule.path]
    // A folder's rewrite rules see the path without the folder and its slash.
    return samplePaths(rule.path.replace(/^\^/, '^/')).map((path) => url + path)
  })
}

/** The URLs of folders below a root that hold a `.htaccess`, the shallowest first, within limits. */
function foldersWithHtaccess(root: string, files: Files): string[] {
  const folders = ['']
  const found: string[] = []
  let examined = 0
  for (const parent of folders) {
    for (const name of files.list(root + parent)?.sort() ?? []) {
      // Most such names are files, and a folder of thousands of pictures would use up the limit.
      if (/^\.|\.[a-z]\w{1,4}$/i.test(name)) continue
      if (++examined > MOST_EXAMINED || found.length === MOST_FOUND) return found
      const url = `${parent}/${name}`
      if (!isFolder(root + url, files)) continue
      folders.push(url)
      if (files.stat(`${root}${url}/.htaccess`) !== 'missing') found.push(url)
    }
  }
  return found
}

function isFolder(path: string, files: Files): boolean {
  const info = files.stat(path)
  return typeof info !== 'string' && info.kind === 'directory'
}
