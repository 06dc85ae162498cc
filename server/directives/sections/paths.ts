import { anywhere, MANY, SERVER, type Definition, type Scope } from '../definition.ts'
import type { Family } from '../family.ts'
import { globPattern, type Pattern } from '../pattern/pattern.ts'
import { listSetting } from '../settings.ts'
import { prefixCovers, resolveDots } from '../url.ts'
import {
  compileSection,
  regexMatcher,
  sectionArgument,
  type MatchingSection,
  type Section,
} from './section.ts'
import { isGlob } from './syntax.ts'

type Ordered = Section & { order: number }

/** One server's `<Directory>` sections, indexed so that a walk doesn't scan them. */
class DirectoryIndex {
  private readonly exact = new Map<string, Ordered[]>()
  private readonly globs: (Ordered & { glob: Pattern })[] = []
  private count = 0

  /** `folder` ends with a slash. */
  add(folder: string, section: Section): void {
    const ordered = { ...section, order: this.count++ }
    if (isGlob(folder)) this.globs.push({ ...ordered, glob: globPattern(folder) })
    else this.exact.set(folder, [...(this.exact.get(folder) ?? []), ordered])
  }

  /** The sections for exactly this folder, in config order. */
  at(folder: string): Section[] {
    const exact = this.exact.get(folder) ?? []
    if (this.globs.length === 0) return exact
    const globs = this.globs.filter(({ glob }) => glob.match(folder))
    return [...exact, ...globs].sort((a, b) => a.order - b.order)
  }
}

/** The main server's index, then the vhost's. */
export const directoryIndexes = listSetting<DirectoryIndex>('outer-first')
export const directoryPatterns = listSetting<MatchingSection & { slashes: number }>('outer-first')
export const fileSections = listSetting<MatchingSection>('outer-first')
export const locationSections = listSetting<MatchingSection>('outer-first')

function addDirectory(path: string, regex: boolean, scope: Scope): void {
  if (regex) {
    const matches = regexMatcher(path)
    const section = compileSection(scope, { kind: 'directory', path })
    const slashes = path.split('/').length
    scope.settings.append(directoryPatterns, { matches, slashes, ...section })
    return
  }
  // A relative path is left as written. It then matches nothing, as in Apache.
  const absolute = /^[A-Za-z]:[\\/]/.test(path) ? scope.resolvePath(path) : path
  const folder = absolute.startsWith('/') ? resolveDots(`${absolute}/`) : `${path}/`
  const [index] = scope.settings.own(directoryIndexes, () => [new DirectoryIndex()])
  index?.add(folder, compileSection(scope, { kind: 'directory', path: folder }))
}

function globMatcher(glob: string): MatchingSection['matches'] {
  const pattern = globPattern(glob)
  return (subject, { visit }) => pattern.match(subject, visit) !== null
}

function addFiles(path: string, regex: boolean, scope: Scope): void {
  const matches = regex ? regexMatcher(path) : globMatcher(path)
  const section = compileSection(scope, { kind: 'files', path })
  scope.settings.append(fileSections, { matches, ...section })
}

function addLocation(path: string, regex: boolean, scope: Scope): void {
  const prefix = (uri: string) => prefixCovers(path, resolveDots(uri))
  const matches = regex ? regexMatcher(path) : isGlob(path) ? globMatcher(path) : prefix
  const section = compileSection(scope, { kind: 'location', path })
  scope.settings.append(locationSections, { matches, ...section })
}

/** A section and its `Match` form. `covers` says what it applies to. */
export function sectionPair(
  base: Pick<Definition, 'name' | 'contexts' | 'overrides' | 'syntax'>,
  covers: string,
  add: (path: string, regex: boolean, scope: Scope) => void,
): Definition[] {
  return [false, true].map((match) => ({
    ...base,
    ...(match && { name: `${base.name}Match`, syntax: 'pattern' }),
    help: `Applies directives to ${covers}${match ? ', chosen by a pattern' : ''}.`,
    section: true,
    guards: true,
    args: MANY,
    compile(args, scope) {
      const { path, regex } = sectionArgument(args, match)
      add(path, regex, scope)
    },
  }))
}

export const pathSections: Family = {
  module: 'core',
  directives: [
    ...sectionPair(
      { name: 'Directory', ...SERVER, syntax: 'folder' },
      'a folder and all below it',
      addDirectory,
    ),
    ...sectionPair({ name: 'Files', ...anywhere(), syntax: 'name' }, 'files by name', addFiles),
    ...sectionPair(
      { name: 'Location', ...SERVER, syntax: 'URL-path' },
      'a URL path and all below it',
      addLocation,
    ),
  ],
}
