import { isNamed, type Directive } from '../../model/directive.ts'

export { replaceAt } from '../../model/directive.ts'

export function line(name: string, ...args: string[]): Directive {
  return { name, args }
}

export function section(name: string, argument: string, ...children: Directive[]): Directive {
  return { name, args: [argument], children }
}

export function grantOf(folder: string): Directive {
  return section('Directory', folder, line('Require', 'all', 'granted'))
}

/** Whether a directive of one of these names stands anywhere in a tree. */
export function holds(directives: readonly Directive[], ...names: string[]): boolean {
  return directives.some(
    (one) =>
      isNamed(one, ...names) || (one.children !== undefined && holds(one.children, ...names)),
  )
}

/** A directive in a sentence. */
export function quoted({ name, args, children }: Directive): string {
  const text = [name, ...args].join(' ')
  return children ? `<${text}>` : `"${text}"`
}
