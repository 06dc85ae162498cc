import { isNamed, walkDirectives, type Directive } from '../../model/directive.ts'

export function line(name: string, ...args: string[]): Directive {
  return { name, args }
}

export function section(name: string, argument: string, ...children: Directive[]): Directive {
  return { name, args: [argument], children }
}

export function grantOf(folder: string): Directive {
  return section('Directory', folder, line('Require', 'all', 'granted'))
}

/** A copy of a tree in which the directive at `path` gives way to those that `replace` returns. */
export function replaceAt(
  directives: readonly Directive[],
  path: number[],
  replace: (directive: Directive) => Directive[],
): Directive[] {
  const [at, ...rest] = path
  return directives.flatMap((directive, index) => {
    if (index !== at) return [directive]
    if (rest.length === 0) return replace(directive)
    return [{ ...directive, children: replaceAt(directive.children ?? [], rest, replace) }]
  })
}

/** Whether a directive of one of these names stands anywhere in a tree. */
export function holds(directives: readonly Directive[], ...names: string[]): boolean {
  for (const { directive } of walkDirectives(directives)) {
    if (isNamed(directive, ...names)) return true
  }
  return false
}

/** A directive in a sentence. */
export function quoted({ name, args, children }: Directive): string {
  const text = [name, ...args].join(' ')
  return children ? `<${text}>` : `"${text}"`
}
