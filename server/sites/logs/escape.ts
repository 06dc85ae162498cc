const NAMED: Record<string, string | undefined> = {
  '\b': '\\b',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
  '"': '\\"',
  '\\': '\\\\',
}

const UNSAFE_IN_FIELD = /[^ !#-[\]-~]/gu
const UNSAFE_IN_MESSAGE = /[\p{Cc}\p{Cf}\u2028\u2029]/gu

function escapeCharacter(character: string): string {
  // What came off the wire is one character a byte. Anything wider is text from the config.
  const bytes = Buffer.from(character, character > '\xff' ? 'utf8' : 'latin1')
  return NAMED[character] ?? bytes.toString('hex').replace(/../g, '\\x$&')
}

/** Escapes a field of the access log as Apache does: to ASCII that can stand in quotes. */
export function escapeField(text: string): string {
  return text.search(UNSAFE_IN_FIELD) < 0 ? text : text.replace(UNSAFE_IN_FIELD, escapeCharacter)
}

/** Keeps a message on one line, and from steering a terminal. */
export function escapeMessage(text: string): string {
  return text.replace(UNSAFE_IN_MESSAGE, escapeCharacter)
}
