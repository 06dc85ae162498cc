import { isSpace } from './lines.ts'

type Reader = (text: string, start: number) => { word: string; end: number }

/** Splits a directive's arguments as the Apache module that owns it does. */
export function splitArguments(name: string, text: string): string[] {
  if (isRewrite(name)) return split(text, readRewriteWord)
  const words = split(text, readWord)
  const before = wordsBeforeExpression(name, words)
  if (before === null) return words
  let start = 0
  for (let count = 0; count < before; count++) start = skipSpace(text, readWord(text, start).end)
  const rest = text.slice(start)
  // `Require expr` drops a pair of outer quotes, and unescapes nothing.
  const quoted = before > 0 && rest.length > 1 && rest.startsWith('"') && rest.endsWith('"')
  return [...words.slice(0, before), quoted ? rest.slice(1, -1) : rest]
}

export function isRewrite(name: string): boolean {
  return /^Rewrite(?:Rule|Cond)$/i.test(name)
}

/** For a directive whose line ends in an unquoted expression, how many words stand before it. */
export function wordsBeforeExpression(name: string, words: readonly string[]): number | null {
  if (/^SSLRequire$/i.test(name)) return words.length > 0 ? 0 : null
  if (!/^Require$/i.test(name)) return null
  const provider = words[0]?.toLowerCase() === 'not' ? 1 : 0
  return words[provider] === 'expr' && words.length > provider + 1 ? provider + 1 : null
}

function split(text: string, read: Reader): string[] {
  const words: string[] = []
  for (let at = skipSpace(text, 0); at < text.length;) {
    const { word, end } = read(text, at)
    words.push(word)
    at = skipSpace(text, end)
  }
  return words
}

function skipSpace(text: string, start: number): number {
  let at = start
  while (isSpace(text.charCodeAt(at))) at++
  return at
}

function openingQuote(text: string, start: number): string {
  const first = text.charAt(start)
  return first === '"' || first === "'" ? first : ''
}

/** `ap_getword_conf`: a backslash escapes only itself and the word's own quote. */
const readWord: Reader = (text, start) => {
  const quote = openingQuote(text, start)
  let word = ''
  let from = start + quote.length
  let at = from
  for (; at < text.length && (quote ? text[at] !== quote : !isSpace(text.charCodeAt(at))); at++) {
    if (text[at] === '\\' && (text[at + 1] === '\\' || text[at + 1] === quote)) {
      word += text.slice(from, at)
      from = ++at
    }
  }
  return { word: word + text.slice(from, at), end: at + 1 }
}

/** mod_rewrite keeps every backslash. One protects a space, but never a quote. */
const readRewriteWord: Reader = (text, start) => {
  const quote = openingQuote(text, start)
  let at = start + quote.length
  for (; at < text.length && (quote ? text[at] !== quote : !isSpace(text.charCodeAt(at))); at++) {
    if (text[at] === '\\' && isSpace(text.charCodeAt(at + 1))) at++
  }
  return { word: text.slice(start + quote.length, at), end: at + 1 }
}
