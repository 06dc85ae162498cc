import { isRewrite, wordsBeforeExpression } from './words.ts'

/** Spells arguments so that the directive's own splitter gives them back. */
export function quoteArguments(name: string, args: readonly string[]): string[] {
  if (isRewrite(name)) return args.map(quoteRewriteWord)
  const before = wordsBeforeExpression(name, args)
  if (before !== null) {
    const expression = args.slice(before).join(' ')
    const last = before === 0 ? bareExpression(expression) : quoteExpression(expression)
    return [...args.slice(0, before), last]
  }
  // `Require` reads its line as a string expression first, which eats a lone backslash.
  const escapeAll = /^Require$/i.test(name)
  return args.map((arg) => quoteWord(arg, escapeAll))
}

/**
 * A quote inside a word stays bare, since modules that split their own line rely on it, as in
 * `python-path="/a b"`.
 */
function quoteWord(word: string, escapeAll: boolean): string {
  const quoted = /^$|^["']|[ \t]|\\$/.test(word)
  if (!quoted && !word.includes('\\')) return word
  const escaped = word.replace(/\\+/g, (run: string, at: number) => {
    const next = word[at + run.length]
    const ambiguous = run.length > 1 || next === undefined || (quoted && next === '"')
    return escapeAll || ambiguous ? run + run : run
  })
  return quoted ? `"${escaped.replaceAll('"', '\\"')}"` : escaped
}

function quoteRewriteWord(word: string): string {
  if (!/^$|^["']|(?<!\\)[ \t]|[\\ \t]$/.test(word)) return word
  if (!word.includes('"')) return `"${word}"`
  if (!word.includes("'")) return `'${word}'`
  // Neither quote can enclose it, so use escapes that mean the same in a pattern.
  return word
    .replace(/^["']|(?<!\\)[ \t]/g, '\\$&')
    .replace(/\\?\\$/, '\\x5c')
    .replace(/\\ $/, '\\x20')
    .replace(/\\\t$/, '\\x09')
}

function quoteExpression(expression: string): string {
  return /^$|^["\s]|[\\\s]$/.test(expression) ? `"${expression}"` : expression
}

/** With no quotes to hide in, a final backslash would join the next line to this one. */
function bareExpression(expression: string): string {
  const trimmed = expression.trim()
  return trimmed === '' || trimmed.endsWith('\\') ? `(${trimmed})` : trimmed
}
