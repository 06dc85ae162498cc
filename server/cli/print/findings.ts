import type { Finding } from '../../model/finding.ts'
import { counted } from '../output.ts'

/** A finding, or a fault that kept a file from being read at all. */
export type Printable = Pick<Finding, 'severity' | 'message' | 'line' | 'file'> & { code: string }

export function place({ line, file }: Pick<Finding, 'line' | 'file'>): string {
  if (line === null) return file ?? ''
  return file === null ? `line ${line}` : `${file}:${line}`
}

export function findingLine(finding: Printable): string {
  const { severity, message, code } = finding
  return [place(finding), severity, `${message} [${code}]`].filter(Boolean).join(': ')
}

/** A stock Apache tree has dozens of these, which would bury the rest. */
const MOST_IDLE = 20
const hasNoEffect = ({ code, severity }: Printable) =>
  code === 'unsupported-directive' && severity === 'info'

export function findingLines(findings: Printable[]): string[] {
  const count = (severity: string) => findings.filter((one) => one.severity === severity).length
  const sum = `${counted(count('error'), 'error')}, ${counted(count('warning'), 'warning')}.`
  if (findings.length === 0) return ['No findings.']
  const idle = findings.filter(hasNoEffect).length
  if (idle <= MOST_IDLE) return [...findings.map(findingLine), sum]
  const rest = findings.filter((finding) => !hasNoEffect(finding))
  const folded = `info: ${idle} directives are kept but have no effect here. --json lists them. [unsupported-directive]`
  return [...rest.map(findingLine), folded, sum]
}
