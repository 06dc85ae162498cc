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

export function findingLines(findings: Printable[]): string[] {
  const count = (severity: string) => findings.filter((one) => one.severity === severity).length
  const sum = `${counted(count('error'), 'error')}, ${counted(count('warning'), 'warning')}.`
  return findings.length === 0 ? ['No findings.'] : [...findings.map(findingLine), sum]
}
