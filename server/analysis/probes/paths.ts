import { posix } from 'node:path'
import type { Files } from '../../directives/files.ts'
import type { MainServer } from '../../model/config.ts'
import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import { documentRootOf } from '../rules/document-root.ts'
import { readRule } from '../rules/rule.ts'
import { encodePath } from './encode-path.ts'
import { htaccessPaths } from './htaccess-paths.ts'
import { samplePaths } from './sample-pattern.ts'

export const MISSING_PAGE = '/no-such-page'
const FILES_PER_FOLDER = 3

/** Targets that exercise a server's rules and sections, and a few of its real files. */
export function probePaths(server: MainServer, main: MainServer, files: Files): string[] {
  const root = documentRootOf(server, main)
  const paths = [...new Set([server, main])].flatMap(({ directives }) =>
    [...walkDirectives(directives)].flatMap(({ directive }) => pathsFor(directive, root, files)),
  )
  const own = root === null ? [] : entriesOf(root, files)
  const ruled =
    root === null ? [] : ['', ...own].flatMap((url) => htaccessPaths(root + url, url, files))
  // With MultiViews, Apache finds a page by its name without the extension.
  const bare = [server, main].some(negotiates) ? own.map((path) => path.replace(/\.\w+$/, '')) : []
  const all = ['/', ...paths, ...own, ...ruled, ...bare, MISSING_PAGE].filter((path) =>
    path.startsWith('/'),
  )
  return [...new Set(all.map(encodePath))]
}

function negotiates({ directives }: MainServer): boolean {
  return [...walkDirectives(directives)].some(
    ({ directive }) =>
      isNamed(directive, 'Options') && directive.args.some((word) => /^\+?multiviews$/i.test(word)),
  )
}

function pathsFor(directive: Directive, root: string | null, files: Files): string[] {
  const rule = readRule(directive)
  if (rule?.isPattern) return samplePaths(rule.path)
  if (rule) {
    const inside = rule.family === 'alias' ? entriesOf(rule.target, files) : []
    return [rule.path, ...inside.map((entry) => posix.join(rule.path, entry))]
  }
  const [first = '', second = ''] = directive.args
  if (isNamed(directive, 'LocationMatch', 'FilesMatch')) return samplePaths(first)
  if (isNamed(directive, 'Location', 'Files')) {
    return first === '~' ? samplePaths(second) : [posix.join('/', first.replace(/[*?]/g, 'x'))]
  }
  if (isNamed(directive, 'Directory') && root !== null && first.startsWith(`${root}/`)) {
    const folder = posix.join(first.slice(root.length), '/')
    return [folder, ...entriesOf(first, files).map((entry) => posix.join(folder, entry))]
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
