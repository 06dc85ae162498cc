import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'
import { toText } from '../bytes.ts'
import { failClosed } from '../closed.ts'
import { anywhere, MAIN, NOT_HTACCESS, TWO, type Scope } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import type { DirectiveNote } from '../info.ts'
import { setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { isFastCgiHandler, speaksFastCgi } from './fastcgi-url.ts'

export const PHP_FILE = /\.(php\d?|phtml|phar|phps)$/i
export const NOTHING_RUNS = 'Nothing runs this PHP file, and its source is never sent'
const PHP_HANDLER = /^(application\/x-httpd-(\w+-)?php|php\d*-script$)/i
const PHP_SETTING = /^php_(admin_)?(value|flag)$/i

/** What the source of a PHP file gets, wherever the config shows that there is PHP. */
const sourceRefusal = setting<Stop | null>(null)
/** The same, where PHP-FPM runs other files. It outranks what mod_php's directives say. */
const passedOver = setting<Stop | null>(null)
const engineOff = setting<Stop | null>(null)

/** Whether it hands files to mod_php, by a handler or by a type that stands for one. */
export function namesModPhp(directive: Directive): boolean {
  const assigns = isNamed(directive, 'SetHandler', 'AddHandler', 'AddType', 'ForceType')
  return assigns && PHP_HANDLER.test(directive.args[0] ?? '')
}

/** Whether it loads or sets up mod_php. */
export function setsUpModPhp({ name, args: [first = ''] }: Directive): boolean {
  return PHP_SETTING.test(name) || (/^loadmodule$/i.test(name) && /^php\d*_module$/.test(first))
}

function passesToFastCgi({ args }: Directive): boolean {
  return args.some((arg) => speaksFastCgi(arg) || isFastCgiHandler(arg))
}

export function anyIn(
  directives: readonly Directive[],
  test: (one: Directive) => boolean,
): boolean {
  for (const { directive } of walkDirectives(directives)) if (test(directive)) return true
  return false
}

export const usesFastCgi = (directives: readonly Directive[]) => anyIn(directives, passesToFastCgi)

function refusalAt({ text, source }: Scope, status: 403 | 503, cause: string): Stop {
  return stop(status, `${cause} (see ${text}).`, source)
}

/**
 * Keeps PHP source from being sent in the scope of a directive that shows PHP to be in use. A
 * handler for some of a folder's files speaks for the rest too, such as `a.PHP` or `a.phtml`.
 */
export function noticePhp(directive: Directive, scope: Scope): void {
  const picksFiles = /^(files|filesmatch|locationmatch|if)$/i.test(directive.name)
  const shown = picksFiles ? (directive.children ?? []) : []
  if (passesToFastCgi(directive) || usesFastCgi(shown)) {
    const cause = "PHP-FPM doesn't run this file, and PHP source is never sent"
    scope.settings.set(passedOver, refusalAt(scope, 403, cause))
  } else if (anyIn(shown, namesModPhp)) {
    scope.settings.set(sourceRefusal, refusalAt(scope, 503, NOTHING_RUNS))
  }
}

const holdsPhp = (bytes: Buffer) => bytes.includes('<?')

/** A vhost imported alone shows no PHP where its old server turned mod_php on for every site. */
function isPlainlyPhp({ filename, handler, contentType, visit }: Exchange): boolean {
  if (handler !== null || contentType !== null || /\.phar$/i.test(filename ?? '')) return false
  const loaded = visit.environment.files.load(toText(filename ?? ''), holdsPhp)
  return typeof loaded !== 'object' || loaded.value
}

export function refusePhpSource(exchange: Exchange): Stop | undefined {
  const { settings, filename } = exchange
  if (!PHP_FILE.test(filename ?? '')) return undefined
  const refusal = settings.get(passedOver) ?? settings.get(sourceRefusal)
  return refusal ?? (isPlainlyPhp(exchange) ? stop(503, `${NOTHING_RUNS}.`) : undefined)
}

/** `php_flag engine off` guards folders of uploads, so it holds for PHP-FPM too. */
export function refuseWithEngineOff({ settings }: Exchange): Stop | undefined {
  return settings.get(engineOff) ?? undefined
}

function turnsEngineOff([name = '', value = '']: readonly string[]): boolean {
  return name.toLowerCase() === 'engine' && !/^(on|1|true|yes)$/i.test(value)
}

function closePhp(scope: Scope): void {
  const cause = "Hostyard doesn't run mod_php, and never sends the source of a PHP file."
  scope.settings.set(sourceRefusal, failClosed(scope, 503, cause))
}

/** Where PHP-FPM runs PHP, the lines that set up mod_php close nothing. */
export function besidePhpFpm(note: DirectiveNote, { name, args }: Directive): DirectiveNote[] {
  if (turnsEngineOff(args)) return []
  const advice = PHP_SETTING.test(name)
    ? `Set ${args[0]} in the pool's config, or in a .user.ini file.`
    : 'The module is not loaded.'
  const message = `${name} ${args[0]} has no effect, since PHP-FPM runs PHP here. ${advice}`
  return [{ ...note, kind: 'no-effect', message }]
}

export const modPhp: Family[] = [
  {
    module: 'mod_so',
    directives: [
      {
        name: 'LoadModule',
        ...MAIN,
        syntax: 'module file-path',
        help: "Loads a module in Apache. Hostyard's own are always on.",
        args: TWO,
        support: 'ignored',
        compile(args, scope) {
          if (setsUpModPhp({ name: 'LoadModule', args })) return closePhp(scope)
          scope.note('no-effect', "LoadModule has no effect: Hostyard's modules are always on.")
        },
      },
    ],
  },
  {
    module: 'mod_php',
    directives: ['php_value', 'php_flag', 'php_admin_value', 'php_admin_flag'].map((name) => ({
      name,
      ...(name.includes('admin') ? NOT_HTACCESS : anywhere('Options')),
      syntax: 'setting value',
      help: 'Changes a setting of mod_php. Beside PHP-FPM, only "engine off" has an effect.',
      args: TWO,
      support: 'closed',
      compile(args, scope) {
        const { settings, text, source } = scope
        closePhp(scope)
        if (turnsEngineOff(args)) settings.set(engineOff, stop(403, `${text} stops PHP.`, source))
        // Whoever can upload a script may be able to upload a .htaccess file too.
        else if (args[0] === 'engine' && !source.htaccess) settings.set(engineOff, null)
      },
    })),
  },
]
