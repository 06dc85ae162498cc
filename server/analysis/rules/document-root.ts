import { resolve } from 'node:path'
import type { MainServer } from '../../model/config.ts'
import { lastNamed } from '../../directives/read.ts'

/** A server's own or inherited document root, as an absolute path. */
export function documentRootOf(server: MainServer, main: MainServer): string | null {
  const root = server.documentRoot ?? main.documentRoot
  if (root === null) return null
  if (root.startsWith('/')) return resolve(root)
  return resolve(lastNamed(main.directives, 'ServerRoot')?.directive.args[0] ?? '/', root)
}
