'use client'
import { createContext, useContext, type ReactNode } from 'react'
import { includesRole, type Role } from '../../server/model/role.ts'

export const RoleContext = createContext<Role>('viewer')

/** Returns a test of whether the person who is signed in has at least a role. */
export function useMay(): (needed: Role) => boolean {
  const role = useContext(RoleContext)
  return (needed) => includesRole(role, needed)
}

/** Shows its children only to someone with at least this role. */
export function Only({ needs = 'viewer', children }: { needs?: Role; children: ReactNode }) {
  return useMay()(needs) ? children : null
}
