/** The name of a node whose one argument is a line of Perl or Lua, kept as it was written. */
export const CODE_LINE = '|'

/** Whether a section's body is a program and not directives. */
export function holdsCode(name: string): boolean {
  return /^(?:Perl|Lua(?:Hook\w+|QuickHandler))$/i.test(name)
}
