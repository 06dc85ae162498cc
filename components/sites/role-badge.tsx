import type { Role } from '../../server/model/routing-map.ts'
import { Badge, type Tone } from '../ui/badge.tsx'

const roles: Record<Role, { label: string; tone: Tone; meaning: string }> = {
  primary: {
    label: 'Primary',
    tone: 'accent',
    meaning: 'Also answers unknown names on this address',
  },
  default: { label: 'Default', tone: 'accent', meaning: 'Answers whatever no other site claims' },
  'ip-based': { label: 'IP-based', tone: 'success', meaning: 'Answers every name on this address' },
  'name-based': { label: 'Name-based', tone: 'neutral', meaning: 'Answers only its own names' },
  disabled: { label: 'Disabled', tone: 'warning', meaning: 'Answers nothing' },
}

export function RoleBadge({ role }: { role: Role }) {
  const { label, tone, meaning } = roles[role]
  return (
    <Badge tone={tone} title={meaning}>
      {label}
    </Badge>
  )
}
