import { existsSync } from 'node:fs'
import { toText } from './bytes.ts'
import { closeScope } from './closed.ts'
import {
  anywhere,
  MAIN,
  NOT_HTACCESS,
  ONE,
  SERVER,
  value,
  type Definition,
  type Scope,
} from './definition.ts'
import { InvalidDirective } from './errors.ts'
import type { Family } from './family.ts'
import { moduleTestHolds } from './modules.ts'
import { versionMatches, VERSIONS } from './version.ts'
import { setting } from './settings.ts'
import { stop } from './stop.ts'

export const serverRoot = setting('/etc/apache2')

function versionHolds(args: string[]): boolean {
  const holds = versionMatches(args, VERSIONS['2.4'])
  if (holds !== null) return holds
  throw new InvalidDirective('It takes a comparison and a version, such as >= 2.4.')
}

function negatable(test: (name: string, scope: Scope) => boolean) {
  return ([word = '']: string[], scope: Scope) =>
    word.startsWith('!') ? !test(word.slice(1), scope) : test(word, scope)
}

function conditional(
  name: string,
  syntax: string,
  when: string,
  test: (args: string[], scope: Scope) => boolean,
): Definition {
  return {
    name,
    ...anywhere(),
    section: true,
    guards: true,
    syntax,
    help: `Its directives count only ${when}.`,
    args: [1, Infinity],
    compile(args, scope) {
      if (test(args, scope)) scope.compileChildren()
      else scope.note('no-effect', `${scope.text} is false here, so what it holds has no effect.`)
    },
  }
}

/** A directive that the model keeps as a field, and that can't also stand in a tree. */
function field(name: string, syntax: string, help: string, contexts = SERVER.contexts): Definition {
  return {
    name,
    contexts,
    syntax,
    help,
    args: [1, Infinity],
    ...(name === 'VirtualHost' && { section: true }),
    compile() {
      throw new InvalidDirective(
        `It must stand at the top of its server, outside any section.`,
        'wrong-context',
      )
    },
  }
}

/** Directives about the config's own text and shape. */
export const configText: Family[] = [
  {
    module: 'core',
    directives: [
      field('VirtualHost', 'address …', 'A site, and the addresses that it answers on.', [
        'server',
      ]),
      field('Listen', '[IP:]port [protocol]', 'Accepts connections on a port.', ['server']),
      field('ServerName', '[scheme://]name[:port]', 'The host name that a vhost answers to.'),
      field('ServerAlias', 'name …', 'More host names, which may hold * and ?.', ['vhost']),
      field('ServerPath', 'URL-path', 'Chooses this vhost by path when no Host is sent.', [
        'vhost',
      ]),
      field('DocumentRoot', 'folder', 'The folder that files are served from.'),
      {
        name: 'ServerRoot',
        ...MAIN,
        help: 'The folder that relative paths start from.',
        ...value(serverRoot, 'folder', (path, scope) => scope.resolvePath(path)),
      },
      {
        name: 'Include',
        ...NOT_HTACCESS,
        syntax: 'file-path',
        help: 'Replaced on import by the files that it names.',
        args: ONE,
        compile(_, scope) {
          const cause = `${scope.text} names files that were not imported.`
          // What is missing from a vhost or a section may be the rule that guards it.
          const closes = scope.context !== 'server'
          if (closes) closeScope(scope, stop(503, cause, scope.source))
          const effect = closes ? ' What it covers answers 503 until you supply or remove it.' : ''
          scope.note('include-missing', cause + effect)
        },
      },
      {
        name: 'IncludeOptional',
        ...NOT_HTACCESS,
        syntax: 'file-path',
        help: 'Replaced on import by the files that it names, if there are any.',
        args: ONE,
        compile(_, scope) {
          scope.note('no-effect', `${scope.text} has no effect: files are included only on import.`)
        },
      },
      conditional('IfModule', '[!]module', 'if Hostyard has that module', ([test = '']) =>
        moduleTestHolds(test),
      ),
      conditional(
        'IfDefine',
        '[!]name',
        'if the name is defined on import',
        negatable(() => false),
      ),
      conditional(
        'IfFile',
        '[!]file-path',
        'if the file exists',
        negatable((path, scope) => existsSync(toText(scope.resolvePath(path)))),
      ),
    ],
  },
  {
    module: 'mod_version',
    directives: [
      conditional('IfVersion', '[operator] version', 'in that version of Apache', versionHolds),
    ],
  },
]
