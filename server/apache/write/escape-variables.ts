import type { Config } from '../../model/config.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import { DOLLAR, OFF } from '../markers.ts'
import { replaceVariables } from '../variables.ts'

/**
 * Keeps the config's own `Define` lines from changing a value that holds `${NAME}`. Any other
 * variable is one that had no value on import, and is left for Apache's environment to fill.
 */
export function variableEscaper({ main, vhosts }: Config): (line: string) => string {
  const defined = new Set([DOLLAR.toLowerCase()])
  for (const { directives } of [main, ...vhosts]) {
    for (const { directive } of walkDirectives(directives)) {
      if (isNamed(directive, 'Define')) defined.add(directive.args[0]?.toLowerCase() ?? '')
    }
  }
  const escape = (name: string) =>
    defined.has(name.toLowerCase()) ? `\${${DOLLAR}}{${name}}` : undefined
  return (line) => (line.includes('${') && !isComment(line) ? replaceVariables(line, escape) : line)
}

function isComment(line: string): boolean {
  const text = line.trimStart()
  return text.startsWith(OFF) ? isComment(text.slice(OFF.length)) : text.startsWith('#')
}
