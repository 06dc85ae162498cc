import { namesModPhp, NOTHING_RUNS, setsUpModPhp } from '../../directives/scripts/php.ts'
import { anyIn, usesFastCgi } from '../../directives/scripts/php.ts'
import { directiveAt, type Directive } from '../../model/directive.ts'
import type { Edit } from '../../model/edit.ts'
import type { Fix } from '../../model/finding.ts'
import { PHP_INDEX, phpFpmHandler, phpFpmSection } from '../../model/php.ts'
import { preview } from '../../routing/preview.ts'
import { sizeOf } from '../budget.ts'
import { findPhpFpm } from '../php-fpm.ts'
import { holds, line, quoted, section } from '../tree.ts'
import {
  directivesFix,
  exampleRequest,
  isolated,
  SHORT_LIST,
  type Found,
  type Subject,
} from './finding.ts'
import { ownRoot } from './roots.ts'

type Tree = readonly Directive[]

const NONE_FOUND = 'No PHP-FPM was found on this machine: install it, and this gets a fix.'

const isModPhp = (one: Directive) => namesModPhp(one) || setsUpModPhp(one)

/** What takes the place of a mod_php handler. `<FilesMatch>` can't stand in every section. */
function replacement(old: Directive, address: string, filesAllowed: boolean): Directive {
  const [handler = '', ...extensions] = old.args
  const escaped = extensions.map((one) => one.replace(/^\./, '').replace(/\W/g, '\\$&'))
  const pattern = `\\.(${escaped.join('|')})$`
  if (/source$/i.test(handler)) {
    const refusal = line('Require', 'all', 'denied')
    if (extensions.length === 0) return refusal
    return filesAllowed
      ? section('FilesMatch', pattern, refusal)
      : line('RemoveHandler', ...extensions)
  }
  if (extensions.length === 0) return line('SetHandler', phpFpmHandler(address))
  if (filesAllowed) return phpFpmSection(address, pattern)
  return line('AddHandler', phpFpmHandler(address), ...extensions)
}

function converted(tree: Tree, address: string, filesAllowed = true): Directive[] {
  const said = new Set(tree.map(quoted))
  return tree.flatMap((one) => {
    if (one.children) {
      const allowed = filesAllowed && !/^(files|location|proxy|limit|require)/i.test(one.name)
      return { ...one, children: converted(one.children, address, allowed) }
    }
    if (!namesModPhp(one)) return one
    const next = replacement(one, address, filesAllowed)
    return said.has(quoted(next)) && !next.children ? [] : { ...one, ...next }
  })
}

/** Changes the mod_php handlers that bear on a server, and gives it a handler if it has none. */
function phpFpmFix({ finder, vhost, server }: Subject): Fix | undefined {
  const [address] = findPhpFpm(finder.around.files)
  if (address === undefined) return undefined
  const stopped = address.startsWith('/') && finder.around.files.stat(address) === 'missing'
  const label = `Run PHP with PHP-FPM at ${address}${stopped ? ', which you have yet to start' : ''}`
  const main = vhost ? finder.table.main.directives : []
  const [inherited, own] = [converted(main, address), converted(server.directives, address)]
  const whole = [...inherited, ...own]
  if (!usesFastCgi(whole)) own.push(phpFpmSection(address))
  if (!holds(whole, 'DirectoryIndex')) own.push(PHP_INDEX)
  const edits: Edit[] = [
    ...(anyIn(main, namesModPhp) ? directivesFix(null, label, inherited).edits : []),
    ...directivesFix(vhost, label, own).edits,
  ]
  return { label, edits }
}

/** Adds the change to PHP-FPM to the finding of a mod_php directive that fails closed. */
export function withPhpFpmFix(subject: Subject, found: Found): Found {
  const directive = directiveAt(subject.server.directives, found.source.path ?? [])
  if (!directive || !isModPhp(directive)) return found
  const { finder, server, vhostId } = subject
  const { fix, first } = finder.once(`PHP-FPM fix ${vhostId ?? ''}`, () => ({
    fix: phpFpmFix(subject),
    first: found,
  }))
  if (!fix) return { ...found, message: `${found.message} ${NONE_FOUND}` }
  // The one fix settles them all, and holds the whole list.
  return first === found || sizeOf(server.directives) <= SHORT_LIST ? { ...found, fix } : found
}

/** A site that was imported alone has left its PHP handler behind, in the old main server. */
export async function phpNotRun(subject: Subject): Promise<Found[]> {
  const { finder, vhost, vhostId, server, label } = subject
  const { table, around } = finder
  const root = ownRoot(subject)
  const index = `${root}/index.php`
  if (root === null || typeof around.files.stat(index) === 'string') return []
  const whole = [...table.main.directives, ...server.directives]
  if (usesFastCgi(whole) || anyIn(whole, isModPhp)) return []
  const single = isolated(table.main, vhost)
  const asked = { ...single.request, target: '/index.php' }
  const { steps } = await preview(single.table, asked, around)
  if (!steps.some(({ text }) => text.startsWith(NOTHING_RUNS))) return []

  const fix = phpFpmFix(subject)
  return [
    {
      code: 'php-not-run',
      severity: 'warning',
      message: `${label} has ${index}, but no handler runs PHP, so it answers 503.${fix ? '' : ` ${NONE_FOUND}`}`,
      source: { vhostId, field: 'documentRoot' },
      ...exampleRequest(subject, '/index.php'),
      ...(fix && { fix }),
    },
  ]
}
