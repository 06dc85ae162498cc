import type { Finding } from '../../server/model/finding.ts'
import { Badge } from '../ui/badge.tsx'

export const severityTones = { error: 'danger', warning: 'warning', info: 'neutral' } as const

export function SeverityBadge({ severity }: Pick<Finding, 'severity'>) {
  return (
    <Badge tone={severityTones[severity]} className="capitalize">
      {severity}
    </Badge>
  )
}
