import { anywhere, MANY, parseChoice } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import type { FileInfo } from '../files.ts'
import { getHeader, listItems } from '../header-list.ts'
import { setting } from '../settings.ts'

const PARTS = { INode: 'inode', Size: 'size', MTime: 'modified' } as const
type Part = (typeof PARTS)[keyof typeof PARTS]
const ALL_PARTS = Object.values(PARTS)
const USUAL_PARTS: Part[] = ['size', 'modified']

/** Changes to the parts of an ETag, outermost first. */
const tagChanges = setting<((parts: Part[]) => Part[])[]>([], (outer, inner) => [
  ...outer,
  ...inner,
])

function tagChange(word: string, first: boolean): (parts: Part[]) => Part[] {
  const name = parseChoice(word.replace(/^[+-]/, ''), [
    'INode',
    'Size',
    'MTime',
    'All',
    'None',
    'Digest',
  ])
  const named: Part[] =
    name === 'None' ? [] : name === 'All' || name === 'Digest' ? ALL_PARTS : [PARTS[name]]
  if (word.startsWith('-')) return (parts) => parts.filter((part) => !named.includes(part))
  const keeps = word.startsWith('+') || !first
  return (parts) =>
    ALL_PARTS.filter((part) => named.includes(part) || (keeps && parts.includes(part)))
}

const usual = new WeakMap<FileInfo, { tag: string; date: string }>()

/** Printing these costs more than the rest of a small file's response, so it is done once. */
function usualValidators(info: FileInfo) {
  const known = usual.get(info)
  if (known) return known
  const printed = {
    tag: printTag(info, USUAL_PARTS),
    date: new Date(info.modified / 1000).toUTCString(),
  }
  usual.set(info, printed)
  return printed
}

function printTag(info: FileInfo, parts: Part[]): string {
  return `"${parts.map((part) => info[part].toString(16)).join('-')}"`
}

export function lastModified({ visit: { environment } }: Exchange, info: FileInfo): string {
  return environment.hasPassed(info.modified / 1000)
    ? usualValidators(info).date
    : new Date(environment.now()).toUTCString()
}

export function entityTag({ settings }: Exchange, info: FileInfo): string | null {
  if (!settings.has(tagChanges)) return usualValidators(info).tag
  const parts = settings.get(tagChanges).reduce<Part[]>((all, change) => change(all), USUAL_PARTS)
  return parts.length === 0 ? null : printTag(info, parts)
}

function tagListed(list: string, tag: string | undefined, weakly: boolean): boolean {
  const opaque = (item: string) => (weakly ? item.replace(/^W\//, '') : item)
  return list.startsWith('*') || listItems(list).some((item) => opaque(item) === tag)
}

function seconds(header: string | undefined): number {
  // Old browsers add "; length=…".
  const date = header?.replace(/;.*/s, '')
  // Date.parse would also make a date of "1".
  return date && /\d\d:\d\d:\d\d/.test(date)
    ? Date.parse(/GMT/.test(date) ? date : `${date} GMT`) / 1000
    : NaN
}

/** The status that a request's conditions call for, if it isn't the usual one. */
export function conditionalStatus(
  exchange: Pick<Exchange, 'headersIn' | 'headersOut' | 'method' | 'visit'>,
  info: Pick<FileInfo, 'modified'>,
): 304 | 412 | null {
  const { headersIn, headersOut, method } = exchange
  const { 'if-match': match, 'if-none-match': noneMatch } = headersIn
  const tag = getHeader(headersOut, 'ETag')
  const modified = Math.floor(info.modified / 1e6)
  if (match !== undefined && !tagListed(match, tag, false)) return 412
  if (modified > seconds(headersIn['if-unmodified-since'])) return 412
  const reads = method === 'GET' || method === 'HEAD'
  if (noneMatch !== undefined) {
    if (!tagListed(noneMatch, tag, reads && headersIn.range === undefined)) return null
    return reads ? 304 : 412
  }
  const since = seconds(headersIn['if-modified-since'])
  return reads && since >= modified && exchange.visit.environment.hasPassed(since * 1000)
    ? 304
    : null
}

/** Whether `If-Range`, if there is one, still describes the file. */
export function rangeIsCurrent({ headersIn, headersOut }: Exchange, info: FileInfo): boolean {
  const condition = headersIn['if-range']
  if (condition === undefined) return true
  if (condition.startsWith('"')) return condition === getHeader(headersOut, 'ETag')
  return seconds(condition) === Math.floor(info.modified / 1e6)
}

export const validators: Family = {
  module: 'core',
  directives: [
    {
      name: 'FileETag',
      ...anywhere('FileInfo'),
      syntax: 'None|All|[+|-]INode|MTime|Size …',
      help: "Which of a file's properties make up its ETag.",
      args: MANY,
      compile(words, { settings }) {
        settings.append(tagChanges, ...words.map((word, index) => tagChange(word, index === 0)))
      },
    },
  ],
}
