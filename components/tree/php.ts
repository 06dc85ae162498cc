import { isNamed, type Directive } from '../../server/model/directive.ts'
import { PHP_INDEX, phpFpmAddress, phpFpmSection } from '../../server/model/php.ts'
import { locate, settingOf, type Located, type Tree } from './paths.ts'

export const scriptAliasNames = ['ScriptAlias', 'ScriptAliasMatch']

export const FRONT_CONTROLLER: Directive = { name: 'FallbackResource', args: ['/index.php'] }

const isHandler = ({ args }: Directive) => phpFpmAddress(args[0] ?? '') !== null

/** The directives that hand files to a FastCGI server, at any depth. */
export function phpHandlers(tree: Tree): Located[] {
  return locate(tree, ['SetHandler', 'AddHandler']).filter(({ directive }) => isHandler(directive))
}

/** The handler for PHP files anywhere in the site, if there is one. */
export function siteHandler(tree: Tree): Located | undefined {
  return phpHandlers(tree).find(({ path: [top = 0, ...below] }) => {
    const holder = tree[top]
    return below.length === 1 && holder && isNamed(holder, 'Files', 'FilesMatch')
  })
}

export function withPhp(tree: Tree, address: string): Tree {
  const index = settingOf(tree, 'DirectoryIndex') ? [] : [PHP_INDEX]
  return [...tree, ...index, phpFpmSection(address)]
}

/** Takes out what `withPhp` and the form put in. */
export function withoutPhp(tree: Tree): Tree {
  const top = siteHandler(tree)?.path[0]
  const added = [PHP_INDEX, FRONT_CONTROLLER].map(({ name, args }) => [name, ...args].join(' '))
  return tree.flatMap((one, index) => {
    if (index !== top) return added.includes([one.name, ...one.args].join(' ')) ? [] : one
    const children = one.children?.filter((child) => !isNamed(child, 'SetHandler', 'CGIPassAuth'))
    return children?.length ? { ...one, children } : []
  })
}

/** The directives that the form shows. */
export function scriptLines(tree: Tree): Located[] {
  const handlers = phpHandlers(tree)
  const levelOf = ({ path }: Located) => path.slice(0, -1).join('.')
  const levels = new Set(handlers.map(levelOf))
  const beside = locate(tree, ['CGIPassAuth']).filter((one) => levels.has(levelOf(one)))
  return [...handlers, ...beside, ...locate(tree, scriptAliasNames)]
}
