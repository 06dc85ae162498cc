/** From the least to the most: each may do all that the one before may. */
export const ROLES = ['viewer', 'editor', 'admin'] as const
export type Role = (typeof ROLES)[number]

export function includesRole(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed)
}

export function aRole(role: Role): string {
  return `${role === 'viewer' ? 'a' : 'an'} ${role}`
}
