import { toBytes, toText } from '../directives/bytes.ts'
import { findDefinition, likelyMeant } from '../directives/catalog.ts'
import { closeScope, failClosed } from '../directives/closed.ts'
import { serverRoot } from '../directives/config-text.ts'
import type { Definition, Enclosure, Scope } from '../directives/definition.ts'
import { InvalidDirective, Unsupported } from '../directives/errors.ts'
import type { Context, DirectiveNote } from '../directives/info.ts'
import { besidePhpFpm, noticePhp, setsUpModPhp, usesFastCgi } from '../directives/scripts/php.ts'
import { Settings } from '../directives/settings.ts'
import { stop } from '../directives/stop.ts'
import { UNKNOWN_GUARD } from '../directives/unsupported/guards.ts'
import { resolveDots } from '../directives/url.ts'
import { COMMENT, walkDirectives, type Directive } from '../model/directive.ts'
import type { Source } from '../model/source.ts'
import { allAtOnce, type Steps } from './steps.ts'

export interface Compilation {
  context: Context
  section?: Enclosure['section']
  /** The main server's `ServerRoot`, when these are not its own directives. */
  root?: string
  /** False has each use of CGI reported. It changes nothing that is compiled. */
  cgiAllowed?: boolean
  sourceOf(directive: Directive, path: number[]): Source
  /** Lets a `.htaccess` file refuse a directive by throwing, or skip it by returning false. */
  admit?(directive: Directive, definition: Definition | undefined): boolean
  report?(note: DirectiveNote, directive: Directive): void
  /** Hears of each path that a directive resolves. This is how editors are kept to their folders. */
  onPath?(path: string, directive: Directive): void
}

const PLACES: Record<Context, string> = {
  server: 'the main server',
  vhost: 'a vhost',
  directory: 'a section such as <Directory> or <Location>',
  htaccess: '.htaccess',
}

/** Without one of these, the rules that it turns on guard nothing. */
const ENABLES_GUARDS = new Set<string | undefined>(['RewriteEngine', 'AllowOverride'])

const LONGEST_TEXT = 160

function describe({ name, args, children }: Directive): string {
  const words = [name, ...args.map((arg) => (/^\S+$/.test(arg) ? arg : `"${arg}"`))].join(' ')
  const text = words.length > LONGEST_TEXT ? `${words.slice(0, LONGEST_TEXT)}…` : words
  return toBytes(children ? `<${text}>` : text)
}

/** Makes a path absolute. A Windows path keeps its drive as a first folder, so it stays distinct. */
export function resolvePath(root: string, path: string): string {
  const unix = /^[A-Za-z]:[\\/]/.test(path) ? `/${path.replaceAll('\\', '/')}` : path
  return resolveDots(unix.startsWith('/') ? unix : `${root}/${unix}`)
}

function checkShape({ args, children }: Directive, definition: Definition, context: Context): void {
  const { name, contexts, section = false, syntax } = definition
  if (!contexts.includes(context)) {
    const places = contexts.map((place) => PLACES[place]).join(', or in ')
    throw new InvalidDirective(
      `It can't stand in ${PLACES[context]}, only in ${places}.`,
      'wrong-context',
    )
  }
  if (section !== (children !== undefined)) {
    throw new InvalidDirective(`${name} ${section ? 'is' : "isn't"} a section.`)
  }
  if (args.length < definition.args[0] || args.length > definition.args[1]) {
    throw new InvalidDirective(`It is written ${name} ${syntax}`.trimEnd() + '.')
  }
}

export function guardsAnything(directive: Directive): boolean {
  return [...walkDirectives([directive])].some(
    ({ directive: { name } }) => findDefinition(name)?.guards ?? UNKNOWN_GUARD.test(name),
  )
}

function compileUnknown(directive: Directive, scope: Scope): void {
  const off = directive.args[0]?.toLowerCase() === 'off'
  const meant = likelyMeant(directive.name)
  const hint = meant ? ` Did you mean ${meant.name}?` : ''
  const guards = guardsAnything(directive) || meant?.guards || ENABLES_GUARDS.has(meant?.name)
  // An unused macro is only text.
  if (!off && directive.name.toLowerCase() !== 'macro' && guards) {
    closeScope(scope, failClosed(scope, 403, `It may guard access or run scripts.${hint}`))
  } else {
    scope.note(
      meant ? 'misspelt' : 'no-effect',
      `${directive.name} has no effect: Hostyard doesn't know it.${hint}`,
    )
  }
}

function recover(error: unknown, directive: Directive, scope: Scope): void {
  const guards = guardsAnything(directive)
  if (error instanceof Unsupported) {
    if (guards) closeScope(scope, failClosed(scope, 403, error.message))
    else scope.note('no-effect', `${scope.text} has no effect. ${error.message}`)
  } else if (error instanceof InvalidDirective) {
    const message = `${scope.text}: ${error.message}`
    // A value that is still a variable may well be right once it is filled in.
    const unfilled = error.kind === 'invalid' && /\$\{[^:}]+\}/.test(directive.args.join(' '))
    const kind = unfilled ? (guards ? 'fails-closed' : 'no-effect') : error.kind
    if (guards) closeScope(scope, stop(403, message, scope.source))
    scope.note(
      kind,
      guards && kind !== 'invalid' ? `${message} Until then, its scope answers 403.` : message,
    )
  } else throw error
}

/** Compiles a tree of directives. One that can't be honoured is reported, and never stops the rest. */
export function compileDirectives(directives: readonly Directive[], how: Compilation): Settings {
  return allAtOnce(compileInSteps(directives, how))
}

/** Each directive at the top is one step, with all that it holds. */
export function* compileInSteps(
  directives: readonly Directive[],
  how: Compilation,
): Steps<Settings> {
  const top = new Settings()

  function compileAt(directive: Directive, path: number[], enclosure: Enclosure): void {
    if (directive.name === COMMENT) return
    const scope: Scope = {
      // Spreading the enclosure here makes V8 build each scope the slow way.
      settings: enclosure.settings,
      context: enclosure.context,
      section: enclosure.section,
      limit: enclosure.limit,
      source: how.sourceOf(directive, path),
      text: describe(directive),
      cgiAllowed: how.cgiAllowed ?? true,
      resolvePath(file) {
        const resolved = resolvePath(how.root ?? top.get(serverRoot), file)
        how.onPath?.(resolved, directive)
        return resolved
      },
      compileChildren(changes) {
        const inner = { ...enclosure, ...changes }
        directive.children?.forEach((child, index) => compileAt(child, [...path, index], inner))
      },
      note: (kind, message) => how.report?.({ path, kind, message: toText(message) }, directive),
    }
    try {
      compileOne(directive, scope)
    } catch (error) {
      recover(error, directive, scope)
    }
  }

  function compileOne(directive: Directive, scope: Scope): void {
    const definition = findDefinition(directive.name)
    noticePhp(directive, scope)
    if (how.admit?.(directive, definition) === false) return
    if (definition) {
      checkShape(directive, definition, how.context === 'htaccess' ? 'htaccess' : scope.context)
      definition.compile(directive.args.map(toBytes), scope)
    } else compileUnknown(directive, scope)
  }

  const { context, section = null } = how
  const enclosure = { settings: top, context, section, limit: null }
  for (const [index, directive] of directives.entries()) {
    compileAt(directive, [index], enclosure)
    yield
  }
  return top
}

interface Circumstances {
  /** For a vhost, the main server's directives. */
  inherited?: readonly Directive[]
  cgiAllowed?: boolean
}

/** Compiles directives only to learn which are wrong, have no effect or fail closed. */
export function inspectDirectives(...what: Parameters<typeof inspectInSteps>): DirectiveNote[] {
  return allAtOnce(inspectInSteps(...what))
}

export function* inspectInSteps(
  directives: readonly Directive[],
  context: 'server' | 'vhost',
  { inherited = [], cgiAllowed = false }: Circumstances = {},
): Steps<DirectiveNote[]> {
  let phpFpm: boolean | undefined
  const notes: DirectiveNote[] = []
  yield* compileInSteps(directives, {
    context,
    cgiAllowed,
    sourceOf: (_, path) => ({ vhostId: null, path }),
    report(note, directive) {
      const idle =
        note.kind === 'fails-closed' &&
        setsUpModPhp(directive) &&
        (phpFpm ??= usesFastCgi(directives) || usesFastCgi(inherited))
      notes.push(...(idle ? besidePhpFpm(note, directive) : [note]))
    },
  })
  return notes
}
