export interface Token {
  kind: 'comment' | 'section' | 'name' | 'string' | 'variable' | null
  text: string
}

/** Marks a directive that is in force, though Apache takes it for a comment. */
const ONLY_HOSTYARD = /^\s*#hostyard:only /
const ARGUMENT_PART = /("(?:\\.|[^"\\])*"?)|([%$]\{[^}]*\}|[%$]\d)/g

/** Splits one line of Apache config for colouring. The tokens add up to the line. */
export function tokenize(line: string): Token[] {
  const marker = ONLY_HOSTYARD.exec(line)?.[0]
  if (marker) return [{ kind: 'section', text: marker }, ...tokenize(line.slice(marker.length))]
  if (/^\s*#/.test(line)) return [{ kind: 'comment', text: line }]
  const name = /^\s*\S*/.exec(line)?.[0] ?? ''
  const section = name.trimStart().startsWith('<')
  const closer = section && line.length > name.length && line.endsWith('>') ? '>' : ''
  const rest = line.slice(name.length, line.length - closer.length)
  const tokens: Token[] = [{ kind: section ? 'section' : 'name', text: name }]
  let at = 0
  for (const match of rest.matchAll(ARGUMENT_PART)) {
    tokens.push({ kind: null, text: rest.slice(at, match.index) })
    tokens.push({ kind: match[1] ? 'string' : 'variable', text: match[0] })
    at = match.index + match[0].length
  }
  tokens.push({ kind: null, text: rest.slice(at) }, { kind: 'section', text: closer })
  return tokens.filter(({ text }) => text)
}
