/** The `name=value` words and keywords that end a `ProxyPass`, `BalancerMember` or `ProxySet`. */
type Words = readonly string[]

const sets = (name: string) => (word: string) => word.toLowerCase().startsWith(`${name}=`)

/** `name` is in lower case. Empty if it isn't set. */
export function parameterOf(words: Words, name: string): string {
  return words.findLast(sets(name))?.slice(name.length + 1) ?? ''
}

/** Changes a parameter in place, or adds it. An empty value removes it. */
export function withParameter(words: Words, name: string, value: string): string[] {
  if (value === '') return words.filter((word) => !sets(name)(word))
  const at = words.findLastIndex(sets(name))
  return at < 0 ? [...words, `${name}=${value}`] : words.with(at, `${name}=${value}`)
}

/** The letters that end up set, of a `status` such as `+H` or `S-E`. */
export function statusLetters(status: string): string {
  const letters = new Set<string>()
  let setting = true
  for (const letter of status.toUpperCase()) {
    if (letter === '+' || letter === '-') setting = letter === '+'
    else if (setting) letters.add(letter)
    else letters.delete(letter)
  }
  return [...letters].join('')
}

/** Clears some letters of a member's `status`, and sets others. */
export function withStatus(words: Words, cleared: string, set: string): string[] {
  const letters = statusLetters(`${parameterOf(words, 'status')}-${cleared}+${set}`)
  return withParameter(words, 'status', letters && `+${letters}`)
}
