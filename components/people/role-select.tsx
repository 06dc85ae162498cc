import type { ComponentProps } from 'react'
import { ROLES, type Role } from '../../server/model/role.ts'
import { Select } from '../ui/input.tsx'

const LABELS: Record<Role, string> = { viewer: 'Viewer', editor: 'Editor', admin: 'Admin' }

export function RoleSelect({
  roles = ROLES,
  ...props
}: { roles?: readonly Role[] } & ComponentProps<typeof Select>) {
  return (
    <Select {...props}>
      {roles.map((role) => (
        <option key={role} value={role}>
          {LABELS[role]}
        </option>
      ))}
    </Select>
  )
}
