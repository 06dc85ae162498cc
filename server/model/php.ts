import { parsePort, splitHostPort } from './address.ts'
import type { Directive } from './directive.ts'

// A PHP-FPM address is written as a pool's `listen` is: a socket's path, or `host:port`.

export const USUAL_PHP_FPM = '/run/php/php-fpm.sock'
export const PHP_INDEX: Directive = { name: 'DirectoryIndex', args: ['index.php', 'index.html'] }

export function isPhpFpmAddress(text: string): boolean {
  if (text.startsWith('/')) return /^[^\p{Cc}|?%]+$/u.test(text)
  const { host, port } = splitHostPort(text)
  return /^([\w.-]+|\[[\da-f:.]+\])$/i.test(host) && parsePort(port ?? '') !== null
}

export function phpFpmHandler(address: string): string {
  return address.startsWith('/')
    ? `proxy:unix:${address}|fcgi://localhost`
    : `proxy:fcgi://${address}`
}

/** Null for any other handler. */
export function phpFpmAddress(handler: string): string | null {
  const [, socket, host] = /^proxy:(?:unix:([^|]*)\|)?fcgi:\/\/([^/]*)\/?$/i.exec(handler) ?? []
  return socket ?? host ?? null
}

/** Hands the files that match to PHP-FPM. Unlike `AddHandler`, it leaves out `photo.php.jpg`. */
export function phpFpmSection(address: string, pattern = '.+\\.ph(ar|p|tml)$'): Directive {
  const children = [{ name: 'SetHandler', args: [phpFpmHandler(address)] }]
  return { name: 'FilesMatch', args: [pattern], children }
}
