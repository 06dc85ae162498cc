const NAMED: Record<string, string | undefined> = {
  '\b': '\\b',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
  '"': '\\"',
  '\\': '\\\\',
}

const SAFE_FIELD = /^[ !#-[\]-~]*$/
const UNSAFE_IN_FIELD = /[^ !#-[\]-~]/gu
const UNSAFE_IN_MESSAGE = /[^ -[\]-~]/gu

function escapeCharacter(character: string): string {
  // What came off the wire is one character a byte. Anything wider is text from the config.
  const bytes = Buffer.from(character, character > '\xff' ? 'utf8' : 'latin1')
  return NAMED[character] ?? bytes.toString('hex').replace(/../g, '\\x$&')
}

/** Escapes a field of an access log as Apache does: to ASCII that can stand in quotes. */
export function escapeField(bytes: string): string {
  return SAFE_FIELD.test(bytes) ? bytes : bytes.replace(UNSAFE_IN_FIELD, escapeCharacter)
}

/** Escapes a message of an error log likewise, but for its quotes. */
export function escapeMessage(bytes: string): string {
  return bytes.replace(UNSAFE_IN_MESSAGE, escapeCharacter)
}

/** JSON in printable ASCII, so that nothing in it can steer a terminal. */
export function jsonLine(fields: object): string {
  return JSON.stringify(fields).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
