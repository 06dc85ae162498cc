import type { Files } from '../directives/files.ts'
import type { Topic } from '../protocol/topic.ts'

/** Certificates and keys that the control process has read as root. Null takes one back. */
export type Loans = [path: string, pem: string | null][]

export const loansTopic: Topic<Loans> = { name: 'lent-files' }

const lent = new Map<string, { pem: string; parsed: Map<unknown, { value: unknown }> }>()

export function takeLoans(loans: Loans): void {
  for (const [path, pem] of loans) {
    if (pem === null) lent.delete(path)
    else lent.set(path, { pem, parsed: new Map() })
  }
}

/** A lent file can be loaded. Nothing else shows of it, so it can't be served. */
export function withLentFiles<View extends Files>(files: View): View {
  return {
    ...files,
    load<T>(path: string, parse: (bytes: Buffer) => T) {
      const loan = lent.get(path)
      if (!loan) return files.load(path, parse)
      const result = loan.parsed.get(parse) ?? { value: parse(Buffer.from(loan.pem, 'latin1')) }
      loan.parsed.set(parse, result)
      return result as { value: T }
    },
  }
}
