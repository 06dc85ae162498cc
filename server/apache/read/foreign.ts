import { errorAt } from '../../syntax/blocks.ts'
import type { Line } from '../../syntax/lines.ts'
import { holdsCode } from '../../syntax/code-section.ts'

type Format = [name: string, firstLine: RegExp | null, anyLine: RegExp | null]

const FORMATS: Format[] = [
  ['an HTML page', /^<(?:!doctype html|html[\s>])/i, null],
  ['an XML document', /^<(?:\?xml|configuration>)/i, null],
  ['a PHP script', /^<\?php/i, null],
  ['a certificate or a key', /^-----BEGIN /, null],
  ['JSON', /^(?:\{\s*"|\[\s*(?:$|[{"]))/, null],
  [
    'an nginx config',
    null,
    /^(?:(?:http|events|server|stream)\s*\{|(?:location|upstream) [^{]{1,200}\{|(?:server_name|worker_processes|proxy_pass|fastcgi_pass|try_files|listen|root)\s[^;]*;)/,
  ],
  ['a lighttpd config', null, /^(?:server\.[\w-]+\s*\+?=|\$HTTP\[)/],
  ['a Caddyfile', null, /^(?:reverse_proxy\s|php_fastcgi\s|file_server\b|[\w*:./-]{1,200} \{$)/],
  ['JSON', /^\{$/, null],
  ['YAML', /^(?:---$|[\w-]+:(?:$|\s))/, null],
  ['an INI or TOML file', /^\[[\w .-]+\]$/, null],
]

/** Refuses a file that is plainly something else, saying what. */
export function refuseForeign(lines: readonly Line[]): void {
  const start: Line[] = []
  for (const line of lines) {
    if (start.length === 50 || holdsCode(/^<(\w+)/.exec(line.text)?.[1] ?? '')) break
    if (!line.text.startsWith('#')) start.push(line)
  }
  // One stray line in an Apache config deserves an error of its own, not this verdict.
  if (start.some(({ text }) => /^<(?:VirtualHost|Directory|Location|IfModule)\s/i.test(text)))
    return
  for (const [name, firstLine, anyLine] of FORMATS) {
    const line = start.find(
      ({ text }, index) => anyLine?.test(text) === true || (index === 0 && firstLine?.test(text)),
    )
    if (line) throw errorAt(line, `This looks like ${name}, not an Apache config.`)
  }
}
