/** `inherit` is possible only where every word is signed. A bare list turns the rest off. */
export type OptionState = 'on' | 'off' | 'inherit'

const IN_ALL = ['Indexes', 'Includes', 'FollowSymLinks', 'ExecCGI']

const isSigned = (word: string) => /^[+-]/.test(word)
const names = (word: string, option: string) =>
  word.replace(/^[+-]/, '').toLowerCase() === option.toLowerCase()

export function isRelative(args: readonly string[]): boolean {
  return args.every(isSigned)
}

export function optionState(args: readonly string[], option: string): OptionState {
  const word = args.findLast((other) => names(other, option))
  if (word) return word.startsWith('-') ? 'off' : 'on'
  if (isRelative(args)) return 'inherit'
  return IN_ALL.includes(option) && args.some((other) => names(other, 'All')) ? 'on' : 'off'
}

/** Keeps a list signed or bare as it was, since Apache refuses a mix. */
export function withOption(args: readonly string[], option: string, state: OptionState): string[] {
  if (isRelative(args)) {
    const rest = args.filter((word) => !names(word, option))
    return state === 'inherit' ? rest : [...rest, `${state === 'on' ? '+' : '-'}${option}`]
  }
  const words = args.flatMap((word) => (names(word, 'All') ? IN_ALL : word))
  const rest = words.filter((word) => !names(word, option) && !names(word, 'None'))
  if (state === 'on') return [...rest, option]
  return rest.length > 0 ? rest : ['None']
}
