import type { Role } from '../../server/model/role.ts'

const PAGE_ROLES: [path: string, role: Role][] = [
  ['/audit/', 'admin'],
  ['/backup/', 'admin'],
  ['/doctor/', 'admin'],
  ['/people/', 'admin'],
  ['/config/edit/', 'editor'],
  ['/config/import/', 'editor'],
  ['/draft/', 'editor'],
  ['/migrate/', 'editor'],
  ['/server-path/', 'editor'],
  ['/sites/new/', 'editor'],
  ['/templates/', 'editor'],
]

/** The least role that has any use for a page. What is allowed, the API decides. */
export function roleForPage(href: unknown): Role {
  return PAGE_ROLES.find(([path]) => String(href).startsWith(path))?.[1] ?? 'viewer'
}
