import { dirname } from 'node:path'
import { toText } from '../../directives/bytes.ts'
import type { DirectiveNote } from '../../directives/info.ts'
import { accessLogsOf } from '../../directives/logs/access.ts'
import { errorLog } from '../../directives/logs/error.ts'
import type { MainServer } from '../../model/config.ts'
import { directiveAt, isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import type { Fix } from '../../model/finding.ts'
import type { Source } from '../../model/source.ts'
import { inspectDirectives } from '../../routing/compile-directives.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { holds } from '../tree.ts'
import { linesFix, replaceLine, type Found, type Subject } from './finding.ts'
import { withPhpFpmFix } from './php.ts'

const KINDS: Record<DirectiveNote['kind'], Pick<Found, 'code' | 'severity'>> = {
  invalid: { code: 'unsupported-directive', severity: 'error' },
  'wrong-context': { code: 'wrong-context', severity: 'error' },
  'mixed-options': { code: 'mixed-options', severity: 'error' },
  'include-missing': { code: 'include-missing', severity: 'error' },
  misspelt: { code: 'unsupported-directive', severity: 'warning' },
  'no-effect': { code: 'unsupported-directive', severity: 'info' },
  'fails-closed': { code: 'unsupported-directive', severity: 'error' },
}

const inspected = new WeakMap<
  MainServer,
  { main: MainServer; cgiAllowed: boolean; notes: DirectiveNote[] }
>()

/** Like a compiled server, its notes are kept while neither it nor the main server changes. */
function notesOf({ finder, vhost, server }: Subject): DirectiveNote[] {
  const { main } = finder.table
  const cgiAllowed = finder.around.cgiLimits() !== null
  const known = inspected.get(server)
  if (known?.main === main && known.cgiAllowed === cgiAllowed) return known.notes
  const notes = inspectDirectives(server.directives, vhost ? 'vhost' : 'server', {
    inherited: main.directives,
    cgiAllowed,
  })
  inspected.set(server, { main, cgiAllowed, notes })
  return notes
}

export function directiveNotes(subject: Subject): Found[] {
  const { vhostId, server } = subject
  if (server.directives.length === 0) return []
  return notesOf(subject).map((note) => {
    const fix = fixFor(subject, note)
    const found = {
      ...KINDS[note.kind],
      message: note.message,
      source: { vhostId, path: note.path },
      ...(fix && { fix }),
    }
    return note.kind === 'fails-closed' ? withPhpFpmFix(subject, found) : found
  })
}

function fixFor(subject: Subject, { kind, path }: DirectiveNote): Fix | undefined {
  const directive = directiveAt(subject.server.directives, path)
  if (directive && kind === 'include-missing') {
    const label = 'Remove the Include, and do without what it held'
    return linesFix(subject, label, replaceLine({ directive, path }))
  }
  if (!directive || kind !== 'mixed-options') return undefined
  return linesFix(subject, 'Sign every option', replaceLine({ directive, path }, signed(directive)))
}

// None and All take no sign, and may stand only first.
function signed(options: Directive): Directive {
  const words = options.args.filter((word, index) => index === 0 || !/^none$/i.test(word))
  const all = words.some((word) => /^all$/i.test(word)) && !/^none$/i.test(words[0] ?? '')
  const args = words
    .filter((word) => !/^all$/i.test(word))
    .map((word) => (/^([+-]|none$)/i.test(word) ? word : `+${word}`))
  return { ...options, args: all ? ['All', ...args] : args }
}

export function undefinedVariable({ vhost, vhostId, server, label }: Subject): Found[] {
  const values: [string | null | undefined, Source][] = [
    [server.serverName, { vhostId, field: 'serverName' }],
    [vhost?.serverAliases.join(' '), { vhostId, field: 'serverAliases' }],
    [vhost?.serverPath, { vhostId, field: 'serverPath' }],
    [server.documentRoot, { vhostId, field: 'documentRoot' }],
  ]
  for (const { directive, path } of walkDirectives(server.directives)) {
    // mod_proxy fills these in for each request.
    if (!directive.args.includes('interpolate'))
      values.push([directive.args.join(' '), { vhostId, path }])
  }
  const places = new Map<string, Source>()
  for (const [value, source] of values) {
    // With a colon, it is a look-up in a RewriteMap.
    for (const variable of value?.match(/\$\{[^{}:\s]+\}/g) ?? []) {
      if (!places.has(variable)) places.set(variable, source)
    }
  }
  return [...places].map(([variable, source]) => ({
    code: 'undefined-variable',
    severity: 'warning',
    message: `${variable} has no value, so ${label} uses it as it is written. Put its value here, or give one when you import.`,
    source,
  }))
}

const SIZES = ['LimitRequestLine', 'LimitRequestFieldSize']
const BEFORE_THE_NAME = [...SIZES, 'LimitRequestFields', 'RequestReadTimeout']

function isNoPrimary({ finder: { table }, vhost }: Subject): boolean {
  return (
    vhost?.addresses.every((address) => table.group(address)?.primary?.id !== vhost.id) ?? false
  )
}

export function limitUnusable(subject: Subject): Found[] {
  const { server, vhostId, label } = subject
  return server.directives.flatMap((directive, index): Found[] => {
    if (!isNamed(directive, ...BEFORE_THE_NAME)) return []
    const { name, args } = directive
    const source = { vhostId, path: [index] }
    if (isNoPrimary(subject)) {
      const message = `${name} has no effect in ${label}, since it applies before the host name is known. Set it in the main server, or in the address's first vhost.`
      return [{ code: 'limit-unusable', severity: 'warning', message, source }]
    }
    if (!isNamed(directive, ...SIZES) || Number(args[0]) !== 0) return []
    const message = `${name} 0 refuses every request. Give a size in bytes, or remove it for the default.`
    return [{ code: 'limit-unusable', severity: 'error', message, source }]
  })
}

/** What only writing can show, such as a missing permission, the workers report. */
export function logFolderMissing({ finder, vhost, vhostId, server, label }: Subject): Found[] {
  if (!holds(server.directives, 'CustomLog', 'TransferLog', 'GlobalLog', 'ErrorLog')) return []
  const { settings } = serverFor(finder.table.main, vhost)
  const logs = [...accessLogsOf(settings), ...[settings.get(errorLog) ?? []].flat()]
  const reported = new Set<string>()
  return logs.flatMap(({ path, source }): Found[] => {
    if (path === null || source.vhostId !== vhostId) return []
    const folder = dirname(path)
    if (reported.has(folder) || finder.around.files.stat(folder) !== 'missing') return []
    reported.add(folder)
    return [
      {
        code: 'log-folder-missing',
        severity: 'warning',
        message: `${path}, a log of ${label}, is in a folder that doesn't exist. Until you create that, Hostyard's own log takes its lines.`,
        source,
      },
    ]
  })
}

/** Apache takes a nickname that it doesn't know for a format, and logs that word for each request. */
export function logFormatUnknown({ finder, vhost, vhostId, server }: Subject): Found[] {
  if (!holds(server.directives, 'CustomLog', 'GlobalLog')) return []
  const logs = accessLogsOf(serverFor(finder.table.main, vhost).settings)
  return logs.flatMap(({ format, source }): Found[] => {
    if (format === null || format.includes('%') || source.vhostId !== vhostId) return []
    const message = `No LogFormat is named ${toText(format)}, so each request logs only that word. Use combined, common or json, or define it.`
    return [{ code: 'log-format-unknown', severity: 'warning', message, source }]
  })
}
