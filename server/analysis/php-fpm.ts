import type { Files } from '../directives/files.ts'
import { isPhpFpmAddress } from '../model/php.ts'

const SOCKET_FOLDERS = ['/run/php', '/run/php-fpm', '/run']
const POOL_FOLDERS = ['/etc/php-fpm.d', '/usr/local/etc/php-fpm.d']

/** The newest version of PHP comes first, behind Debian's link that follows upgrades. */
function entries(files: Files, folder: string, name: RegExp): string[] {
  const rank = (entry: string) => (entry === 'php-fpm.sock' ? '~' : entry)
  return (files.list(folder) ?? [])
    .filter((entry) => name.test(entry))
    .sort((a, b) => Number(rank(a) < rank(b)) - Number(rank(a) > rank(b)))
    .map((entry) => `${folder}/${entry}`)
}

function listenLines(bytes: Buffer): string[] {
  return [...bytes.toString().matchAll(/^\s*listen\s*=\s*["']?([^\s"';$]+)(?=[\s"';]|$)/gm)].map(
    ([, address = '']) => address.replace(/^(?:0\.0\.0\.0:|\[::\]:)?(\d+)$/, '127.0.0.1:$1'),
  )
}

function isSocket(files: Files, path: string): boolean {
  const info = files.stat(path)
  return typeof info === 'object' && info.kind === 'other'
}

/** Those of `findPhpFpm` that may answer: a pool's socket is missing while PHP-FPM is stopped. */
export function presentPhpFpm(files: Files): string[] {
  return findPhpFpm(files).filter((one) => !one.startsWith('/') || isSocket(files, one))
}

/**
 * Where PHP-FPM listens on this machine, the likeliest first: the sockets that exist, then what the
 * pools' configs say. It connects to none.
 */
export function findPhpFpm(files: Files): string[] {
  const sockets = SOCKET_FOLDERS.flatMap((folder) =>
    entries(files, folder, folder === '/run' ? /^php.*\.sock$/ : /\.sock$/),
  ).filter((path) => isSocket(files, path))
  const debian = entries(files, '/etc/php', /^\d/).map((folder) => `${folder}/fpm/pool.d`)
  const configured = [...debian, ...POOL_FOLDERS]
    .flatMap((folder) => entries(files, folder, /\.conf$/))
    .flatMap((path) => {
      const pool = files.load(path, listenLines)
      return typeof pool === 'object' ? pool.value : []
    })
  return [...new Set([...sockets, ...configured])].filter(isPhpFpmAddress)
}
