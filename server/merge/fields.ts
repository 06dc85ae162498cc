import type { MainServer, VhostFields } from '../model/config.ts'
import { isSame } from '../model/same.ts'
import { commentLines, directiveLine } from '../syntax/print.ts'
import { mapSides, type Clashes, type Sides } from './clashes.ts'
import { mergeDirectives } from './directives.ts'
import { mergeList } from './list.ts'

type Merger<Value> = (sides: Sides<Value>, clashes: Clashes) => Value

function word<Value extends string | null>(name: string): Merger<Value> {
  return (sides, clashes) => clashes.value(sides, (value) => directiveLine(name, [value]))
}

/** For a list in which nothing stands twice. Only an item that both sides replaced can clash. */
function set<Item>(print: (item: Item) => string): Merger<Item[]> {
  return (sides, clashes) => {
    const join = (base: Item, mine: Item | null, theirs: Item | null) =>
      mine && theirs ? clashes.value({ base, mine, theirs }, print) : (mine ?? theirs)
    const merged = mergeList(sides, { key: print, similarity: () => 1, join }, clashes)
    return [...new Map(merged.map((item) => [print(item), item])).values()]
  }
}

const MERGERS: { [Name in keyof VhostFields]: Merger<VhostFields[Name]> } = {
  enabled: (sides, clashes) => clashes.value(sides, String),
  addresses(sides, clashes) {
    const print = (addresses: string[]) => `<${directiveLine('VirtualHost', addresses)}>`
    const merged = set((address: string) => print([address]))(sides, clashes)
    // Each may have removed what the other kept, and a vhost needs one.
    return merged.length > 0 ? merged : clashes.value(sides, print)
  },
  addressNames: set(({ name, address }) => `${name} stands for ${address ?? 'no address'}`),
  serverName: word('ServerName'),
  serverAliases: set((alias) => `ServerAlias ${alias}`),
  serverPath: word('ServerPath'),
  documentRoot: word('DocumentRoot'),
  tags: set((tag) => `Tag: ${tag}`),
  note: (sides, clashes) => clashes.value(sides, (note) => `Note: ${note}`),
  directives: mergeDirectives,
  comments(sides, clashes) {
    const fields = Object.keys({ ...sides.theirs, ...sides.mine }) as (keyof typeof sides.mine)[]
    const merged: VhostFields['comments'] = {}
    for (const field of fields) {
      const texts = mapSides(sides, (comments) => comments[field])
      const comment = clashes.value(texts, (text) => commentLines(text).join('\n'))
      if (comment !== undefined) merged[field] = comment
    }
    return merged
  },
}

/** Joins two edits of a vhost or of the main server. What is no field, such as an id, is theirs. */
export function mergeFields<Fields extends MainServer>(sides: Sides<Fields>, clashes: Clashes) {
  const merged = { ...sides.theirs }
  for (const name of Object.keys(MERGERS) as (keyof Fields & string)[]) {
    const values = mapSides(sides, (fields) => fields[name])
    const { base, mine, theirs } = values
    if (isSame(base, mine) || isSame(mine, theirs)) continue
    const merger = MERGERS[name as keyof VhostFields] as unknown as Merger<typeof base>
    merged[name] = isSame(base, theirs) ? mine : merger(values, clashes.inField(name))
  }
  return merged
}
