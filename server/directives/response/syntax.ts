/** The actions of `Header` and `RequestHeader`, and how many words follow the header's name. */
export const HEADER_ACTIONS = {
  set: 1,
  setifempty: 1,
  add: 1,
  append: 1,
  merge: 1,
  unset: 0,
  echo: 0,
  edit: 2,
  'edit*': 2,
  note: 1,
}

export const isHeaderName = (name: string) => /^[\w!#$%&'*+.^`|~-]+$/.test(name)

/** Reads one that is half written too. `rest` is its values, then its condition. */
export function readHeaderWords(args: readonly string[]) {
  const table = /^(always|onsuccess)$/.exec(args[0]?.toLowerCase() ?? '')?.[0]
  const [action = '', name = '', ...rest] = args.slice(table ? 1 : 0)
  return { always: table === 'always', action, name, rest }
}
