import type { Vhost } from '../../model/config.ts'
import type { Finding } from '../../model/finding.ts'
import type { Survey } from '../reach/survey.ts'
import { addressNotLocal, duplicateListener, hostnameAddress, noListener } from './addresses.ts'
import { primaryCatchesAll } from './catch-all.ts'
import { certificate } from './certificate.ts'
import { directiveNotes, undefinedVariable } from './directives.ts'
import { subjectOf, type Check } from './finding.ts'
import { limitUnusable } from './limits.ts'
import { logFolderMissing, logFormatUnknown } from './logs.ts'
import { nameUnusable } from './name-unusable.ts'
import { inheritedName, nameShadowed, serverPathShadowed, wildcardServerName } from './names.ts'
import { openProxy } from './open-proxy.ts'
import { addressOutranks } from './outranks.ts'
import { phpNotRun } from './php.ts'
import { proxyLoop } from './proxy-loop.ts'
import { redirectLoop, redirectLoopBehindProxy } from './redirects.ts'
import { rootDenied } from './root-denied.ts'
import { htaccessIgnored, rootMissing } from './roots.ts'
import { ruleShadowed } from './rule-shadowed.ts'
import { slashMismatch } from './slash-mismatch.ts'
import { tlsMismatch } from './tls-mismatch.ts'
import { upstreamUnusable } from './upstream-unusable.ts'

const CHECKS: Check[] = [
  duplicateListener,
  hostnameAddress,
  addressNotLocal,
  noListener,
  addressOutranks,
  wildcardServerName,
  nameUnusable,
  nameShadowed,
  inheritedName,
  serverPathShadowed,
  primaryCatchesAll,
  rootMissing,
  rootDenied,
  htaccessIgnored,
  logFolderMissing,
  logFormatUnknown,
  limitUnusable,
  phpNotRun,
  redirectLoop,
  redirectLoopBehindProxy,
  slashMismatch,
  ruleShadowed,
  openProxy,
  upstreamUnusable,
  proxyLoop,
  tlsMismatch,
  certificate,
  undefinedVariable,
  directiveNotes,
]

/** The findings of one vhost, or with null of the main server and the listeners. */
export async function findingsOf(survey: Survey, vhost: Vhost | null): Promise<Finding[]> {
  const subject = subjectOf(survey, vhost)
  const findings: Finding[] = []
  for (const check of vhost?.enabled === false ? [hostnameAddress] : CHECKS) {
    const result = check(subject)
    for (const found of Array.isArray(result) ? result : await result) {
      findings.push({ ...found, line: null, file: null })
    }
    const pause = survey.budget.pace()
    if (pause) await pause
  }
  return findings
}
