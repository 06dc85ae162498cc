import type { Finding } from '../../server/model/finding.ts'
import { Badge } from '../ui/badge.tsx'

export const severityTones = { error: 'danger', warning: 'warning', info: 'neutral' } as const

const order = ['error', 'warning', 'info']

export function gravestFirst(a: Pick<Finding, 'severity'>, b: Pick<Finding, 'severity'>): number {
  return order.indexOf(a.severity) - order.indexOf(b.severity)
}

export function SeverityBadge({ severity }: Pick<Finding, 'severity'>) {
  return (
    <Badge tone={severityTones[severity]} className="capitalize">
      {severity}
    </Badge>
  )
}
