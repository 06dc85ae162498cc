/** What an authority refused, or what kept Hostyard from asking it. */
export class AcmeProblem extends Error {
  constructor(
    /** The last word of an ACME error type, such as `caa`, or `unreachable`, `not-acme` or `hook`. */
    readonly type: string,
    detail: string,
    readonly about: {
      name?: string
      challenge?: string
      /** Where the authority tried to connect. */
      ip?: string
      port?: number
      /** The time that a `Retry-After` header names. */
      retryAfter?: number
      /** That of a failed connection, such as ECONNREFUSED. */
      code?: string
    } = {},
  ) {
    super(
      detail
        .replace(/\p{Cc}+/gu, ' ')
        .trim()
        .slice(0, 1000),
    )
  }
}

export interface ProblemDocument {
  type?: unknown
  detail?: unknown
  identifier?: { value?: unknown }
  subproblems?: ProblemDocument[]
}

export function problemFrom(document: ProblemDocument, about: AcmeProblem['about']): AcmeProblem {
  const first = Array.isArray(document.subproblems) ? document.subproblems[0] : undefined
  const { type, detail, identifier } = first ?? document
  return new AcmeProblem(
    typeof type === 'string' ? type.replace(/^.*:/, '') : '',
    typeof detail === 'string' ? detail : 'It gave no reason.',
    { ...(typeof identifier?.value === 'string' && { name: identifier.value }), ...about },
  )
}
