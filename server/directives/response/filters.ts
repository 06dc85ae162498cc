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
