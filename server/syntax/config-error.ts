/** Text that can't be read as a config. The message starts with the place, where there is one. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError'

  constructor(
    /** The cause alone, with no place. */
    readonly reason: string,
    readonly line: number | null = null,
    readonly file: string | null = null,
  ) {
    super(`${place(line, file)}${reason}`)
  }
}

function place(line: number | null, file: string | null): string {
  if (line === null) return file === null ? '' : `${file}: `
  return file === null ? `Line ${line}: ` : `${file}, line ${line}: `
}

/** The start of a user's text, fit to stand in a one-line message. */
export function excerpt(text: string): string {
  const start = text.slice(0, 60).replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
  return text.length > 60 ? `${start}…` : start
}
