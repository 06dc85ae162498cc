import type { ListenAddress } from '../../model/address.ts'
import type { Certificate } from '../../model/certificate.ts'
import type { Finding } from '../../model/finding.ts'
import type { Monitor } from '../monitor.ts'
import { permissionTroubles } from './permissions.ts'
import { portTroubles } from './ports.ts'
import { error, warning, type Check, type DoctorReport, type Trouble } from '../../model/doctor.ts'
import { checkBackups, checkDatabase } from './storage.ts'
import { tryUpstreams } from './upstreams.ts'
import { rootTroubles } from './worker-paths.ts'

/** For the findings that give only the cause. */
const WAYS_OUT: Partial<Record<Finding['code'], string>> = {
  'root-missing': "Make it a folder that Hostyard's user can read, or change DocumentRoot.",
}

function fromFindings(findings: Finding[], ...codes: Finding['code'][]): Trouble[] {
  return findings.flatMap(({ code, severity, message, fix }) => {
    if (severity === 'info' || !codes.includes(code)) return []
    const way = WAYS_OUT[code] ?? (fix && `The findings page offers a fix: ${fix.label}.`)
    // A site without its root serves nothing, though its config is sound.
    const trouble = severity === 'error' || code === 'root-missing' ? error : warning
    return trouble(way ? `${message} ${way}` : message)
  })
}

/** The findings speak only of the certificates that sites use. */
function spareTroubles({ sites, dashboard, state, ...rest }: Certificate): Trouble[] {
  if (sites.length > 0 || state === 'valid' || state === 'pending') return []
  if (state === 'mismatched' || state === 'planned') return []
  const cause = {
    expiring: 'ends soon.',
    expired: 'has expired.',
    broken: `can't be served: ${rest.trouble}`,
    failed: `couldn't be renewed: ${rest.lastAttempt?.failure?.message}`,
    'needs-authority': 'waits for you to choose an authority.',
  }[state]
  const it = `The ${dashboard ? "dashboard's" : 'unused'} certificate ${rest.certificateFile}`
  const trouble = dashboard && state !== 'expiring' ? error : warning
  return [trouble(`${it} ${cause} Renew or replace it on the certificates page.`)]
}

/** `admin` is the dashboard's address, which is tried while no server runs. */
export async function examine(
  monitor: Monitor,
  findings: Finding[],
  certificates: Certificate[],
  admin?: ListenAddress,
): Promise<DoctorReport> {
  const upstreams = await tryUpstreams(monitor.stored)
  const backups = await monitor.backups.list()
  const checks: Check[] = [
    {
      area: 'ports',
      summary: `Listeners: ${monitor.stored.table.listeners.length}`,
      problems: [
        ...(await portTroubles(monitor.deployment, admin)),
        ...fromFindings(findings, 'listener-failed', 'no-listener', 'address-not-local'),
      ],
    },
    {
      area: 'permissions',
      summary: 'The data directory, keys, logs and the limit on open files',
      problems: [
        ...(await permissionTroubles(monitor, certificates)),
        ...fromFindings(findings, 'log-folder-missing'),
      ],
    },
    {
      area: 'roots',
      summary: `Sites: ${monitor.stored.vhosts.length}`,
      problems: [
        ...fromFindings(findings, 'root-missing', 'root-denied'),
        ...(await rootTroubles(monitor, findings)),
      ],
    },
    {
      area: 'upstreams',
      summary: `Upstreams tried: ${upstreams.tried}`,
      problems: [...upstreams.troubles, ...fromFindings(findings, 'upstream-unusable')],
    },
    {
      area: 'certificates',
      summary: `Certificates: ${certificates.length}`,
      problems: [
        ...fromFindings(findings, 'certificate', 'tls-mismatch'),
        ...certificates.flatMap(spareTroubles),
      ],
    },
    await checkDatabase(monitor.dataDir),
    checkBackups(backups),
  ]
  const ok = checks.every(({ problems }) => problems.every((one) => one.severity !== 'error'))
  return { running: monitor.deployment.pool !== undefined, ok, checks }
}
