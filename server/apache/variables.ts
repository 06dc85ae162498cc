/** Replaces each `${NAME}` that `lookUp` knows, in one pass and as Apache finds them. */
export function replaceVariables(
  text: string,
  lookUp: (name: string) => string | undefined,
): string {
  if (!text.includes('${')) return text
  // Stopping at the last brace keeps the search linear.
  const end = text.lastIndexOf('}') + 1
  const replace = (whole: string, name: string) => lookUp(name) ?? whole
  return text.slice(0, end).replace(/\$\{([^}]*)\}/g, replace) + text.slice(end)
}
