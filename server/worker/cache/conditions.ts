import { getHeader, listItems, type HeaderList } from '../../directives/header-list.ts'
import type { RequestHeaders } from '../../directives/request.ts'
import { parseHttpDate } from './http-date.ts'

/** For a weak comparison. Compression on the way, here or upstream, marks a tag with its coding. */
const bareTag = (tag: string) => tag.replace(/^W\//, '').replace(/-(gzip|br)"$/, '"')

/** If the client's copy is the stored response, the `ETag` for its 304 if there is one. */
export function clientCopy(request: RequestHeaders, stored: HeaderList): { tag?: string } | null {
  const { 'if-none-match': tags, 'if-modified-since': date } = request
  if (tags === undefined && date === undefined) return null
  const own = getHeader(stored, 'ETag')
  if (tags === undefined) {
    const modified = parseHttpDate(getHeader(stored, 'Last-Modified') ?? getHeader(stored, 'Date'))
    return (modified ?? Infinity) <= (parseHttpDate(date) ?? -Infinity) ? {} : null
  }
  if (tags === '*') return {}
  const tag = listItems(tags).find((one) => own !== undefined && bareTag(one) === bareTag(own))
  if (tag === undefined) return null
  return /-(gzip|br)"$/.test(tag) ? { tag } : {}
}

export function rangeApplies({ 'if-range': condition }: RequestHeaders, stored: HeaderList) {
  if (condition === undefined) return true
  if (condition.startsWith('"')) return condition === getHeader(stored, 'ETag')
  const date = parseHttpDate(condition)
  return date !== null && date === parseHttpDate(getHeader(stored, 'Last-Modified'))
}

/** The request headers that ask an upstream whether a stored response still holds. */
export function validatorsOf(stored: HeaderList): Record<string, string | null> | null {
  const tag = getHeader(stored, 'ETag') ?? null
  const date = getHeader(stored, 'Last-Modified') ?? null
  return (tag ?? date) === null ? null : { 'if-none-match': tag, 'if-modified-since': date }
}

/** Whether the answer to a HEAD, or a 304, is about the stored body. */
export function describes(answer: HeaderList, status: number, stored: HeaderList): boolean {
  const differs = (name: string) => {
    const given = getHeader(answer, name)
    return given !== undefined && bareTag(given) !== bareTag(getHeader(stored, name) ?? '')
  }
  if (status === 304) return getHeader(stored, 'ETag') === undefined || !differs('ETag')
  return !['ETag', 'Last-Modified', 'Content-Length'].some(differs)
}

/** The stored bytes depend on these. */
const FIXED = /^(content-(length|encoding)|etag)$/i

/** Stored headers, updated from a 304 or the answer to a HEAD. */
export function updated(stored: HeaderList, answer: HeaderList): HeaderList {
  const changes = answer.filter(([name]) => !FIXED.test(name))
  const names = new Set(changes.map(([name]) => name.toLowerCase()))
  return [...stored.filter(([name]) => !names.has(name.toLowerCase())), ...changes]
}
