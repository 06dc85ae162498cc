import type { Vhost } from '../../model/config.ts'
import type { Finding } from '../../model/finding.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import {
  addressNotLocal,
  addressOutranks,
  duplicateListener,
  hostnameAddress,
  noListener,
  primaryCatchesAll,
} from './addresses.ts'
import { certificate, tlsMismatch } from './certificate.ts'
import {
  directiveNotes,
  limitUnusable,
  logFolderMissing,
  logFormatUnknown,
  undefinedVariable,
} from './directives.ts'
import { subjectOf, type Check } from './finding.ts'
import {
  inheritedName,
  nameShadowed,
  nameUnusable,
  serverPathShadowed,
  wildcardServerName,
} from './names.ts'
import { openProxy, proxyLoop, upstreamUnusable } from './proxy.ts'
import { phpNotRun } from './php.ts'
import { redirectLoop, redirectLoopBehindProxy } from './redirects.ts'
import { htaccessIgnored, rootDenied, rootMissing } from './roots.ts'
import { ruleShadowed, slashMismatch } from './rules.ts'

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
export async function findingsOf(finder: RequestFinder, vhost: Vhost | null): Promise<Finding[]> {
  const subject = subjectOf(finder, vhost)
  const findings: Finding[] = []
  for (const check of vhost?.enabled === false ? [hostnameAddress] : CHECKS) {
    const result = check(subject)
    for (const found of Array.isArray(result) ? result : await result) {
      findings.push({ ...found, line: null, file: null })
    }
    const pause = finder.budget.yieldIfDue()
    if (pause) await pause
  }
  return findings
}
