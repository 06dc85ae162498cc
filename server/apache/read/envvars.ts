const ASSIGNMENT = /^(export\s+)?(\w+)=("[^"]*"|'[^']*'|[^\s;]*)/
const MAX_VALUE = 4096

/**
 * The variables that Debian's `envvars` exports. It is a shell script and is never run: an
 * assignment inside `if` or `case`, or one that runs a command, is skipped.
 */
export function readEnvvars(text: string): Map<string, string> {
  const values = new Map<string, string>()
  const exported = new Set<string>()
  const expand = (value: string): string =>
    value.replace(
      /\$(?:(\w+)|\{(\w+)(?::?([-=])([^{}]*))?\})/g,
      (_, bare?: string, braced?: string, operator?: string, fallback?: string) => {
        const name = bare ?? braced ?? ''
        const result = values.get(name) || expand(fallback ?? '')
        if (operator === '=') values.set(name, result)
        return result
      },
    )
  let depth = 0
  for (const line of text.split(/[\r\n]+/).map((one) => one.trim())) {
    if (/^(?:if|case)\b/.test(line)) depth++
    const skipped = depth > 0 || /\$\(|`/.test(line) || line.length > MAX_VALUE
    if (/(?:^|;\s*)(?:fi|esac)\b/.test(line)) depth--
    if (skipped) continue
    const [, exporting, name, value = ''] = ASSIGNMENT.exec(line) ?? []
    if (name !== undefined) {
      const unquoted = value.replace(/^(["'])(.*)\1$/, '$2')
      values.set(name, value.startsWith("'") ? unquoted : expand(unquoted).slice(0, MAX_VALUE))
      if (exporting) exported.add(name)
    } else if (line.startsWith(': ')) expand(line)
    else if (line.startsWith('export ')) for (const one of line.split(/\s+/)) exported.add(one)
  }
  return new Map([...values].filter(([name]) => exported.has(name)))
}
