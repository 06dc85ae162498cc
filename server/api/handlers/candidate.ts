import type { Context } from 'hono'
import { tableFor } from '../../changes/candidate.ts'
import type { CandidateTable } from '../../changes/findings.ts'
import { isConfined } from '../../model/caller.ts'
import type { Candidate } from '../../model/config-source.ts'
import { requireSourceAccess } from '../access.ts'
import type { ApiEnv } from '../handler.ts'

/** The config that a request asks about. */
export function candidateOf(c: Context<ApiEnv>, candidate: Candidate): Promise<CandidateTable> {
  requireSourceAccess(c.var.caller, candidate.config)
  return tableFor(c.var.changes, candidate, isConfined(c.var.caller))
}
