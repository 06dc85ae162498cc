import { anywhere } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { appendHeader, getHeader, listItems, removeHeader, setHeader } from '../header-list.ts'
import { setting } from '../settings.ts'

const MODULES = new Map([
  ['DEFLATE', 'mod_deflate'],
  ['BROTLI_COMPRESS', 'mod_brotli'],
  ['INCLUDES', 'mod_include'],
])

/** Reads a list of output filters, such as `BROTLI_COMPRESS;DEFLATE`. */
export function filterNames(list: string): string[] {
  return list.toUpperCase().split(';')
}

export function filterModules([list = '']: string[]): string[] {
  return filterNames(list).flatMap((name) => MODULES.get(name) ?? [])
}

/** A scope that names any replaces all that it would inherit. */
const filtersByType = setting<{ filter: string; types: string[] }[]>([])

const COMPRESSORS = new Map([
  ['DEFLATE', { coding: 'gzip', offSwitch: 'no-gzip', smallest: 68 } as const],
  ['BROTLI_COMPRESS', { coding: 'br', offSwitch: 'no-brotli', smallest: 1 } as const],
])

function accepts(exchange: Exchange, coding: string): boolean {
  return listItems(exchange.header('accept-encoding')).some((item) => {
    const [name = '', weight = ''] = item.toLowerCase().split(';')
    return name.trim() === coding && !/^\s*q=0(\.0*)?\s*$/.test(weight)
  })
}

function filtersFor(exchange: Exchange): readonly string[] {
  const byType = exchange.settings.get(filtersByType)
  if (byType.length === 0) return exchange.filters
  if (exchange.status !== 200 && !exchange.env('filter-errordocs')) return exchange.filters
  const type = exchange.contentType?.split(';')[0]?.trim().toLowerCase() ?? ''
  const chosen = byType.filter(({ types }) => types.includes(type)).map(({ filter }) => filter)
  return [...exchange.filters, ...chosen]
}

function compress(exchange: Exchange, error: boolean): void {
  const { headersOut, status } = exchange
  for (const filter of error || status === 204 || status === 304 ? [] : filtersFor(exchange)) {
    const compressor = COMPRESSORS.get(filter)
    if (!compressor || exchange.env(compressor.offSwitch) !== undefined) continue
    const { coding, smallest } = compressor
    const htmlOnly = coding === 'gzip' && exchange.env('gzip-only-text/html') === '1'
    if (htmlOnly && !exchange.contentType?.startsWith('text/html')) continue
    if (Number(getHeader(headersOut, 'Content-Length') ?? Infinity) < smallest) continue
    if (['Content-Encoding', 'Content-Range'].some((name) => getHeader(headersOut, name))) return
    appendHeader(headersOut, 'Vary', 'Accept-Encoding')
    if (!accepts(exchange, coding)) continue
    const tag = getHeader(headersOut, 'ETag')
    if (tag) setHeader(headersOut, 'ETag', tag.replace(/"$/, `-${coding}"`))

    exchange.compress = coding
    setHeader(headersOut, 'Content-Encoding', coding)
    removeHeader(headersOut, 'Content-Length')
    exchange.trace?.('response', 'won', `The client accepts ${coding}, so the body is compressed.`)
  }
}

export const compression: Family = {
  module: 'mod_filter',
  directives: [
    {
      name: 'AddOutputFilterByType',
      ...anywhere('FileInfo'),
      syntax: 'DEFLATE|BROTLI_COMPRESS media-type …',
      help: 'Compresses responses of these media types with gzip or Brotli.',
      args: [2, Infinity],
      needs: filterModules,
      compile([list = '', ...written], scope) {
        const types = written.map((type) => type.toLowerCase())
        for (const filter of filterNames(list)) {
          if (COMPRESSORS.has(filter)) scope.settings.append(filtersByType, { filter, types })
          else scope.note('no-effect', `The filter ${filter} has no effect.`)
        }
      },
    },
  ],
  respond: compress,
}
