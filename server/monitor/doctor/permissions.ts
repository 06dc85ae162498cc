import { access, constants, stat, statfs } from 'node:fs/promises'
import { formatBytes } from '../../model/byte-size.ts'
import type { Certificate } from '../../model/certificate.ts'
import { error, warning, type Trouble } from '../../model/doctor.ts'
import { descriptorLimit } from '../../worker/limits/connection-limiter.ts'
import { describeWriteError } from '../../worker/logs/trouble.ts'
import type { Monitor } from '../monitor.ts'
import { cacheTroubles, logTroubles } from './worker-paths.ts'

const OTHERS = 0o007
const LEAST_ROOM = 100 * 1024 * 1024
const LEAST_DESCRIPTORS = 4096

const statOf = (path: string) => stat(path).catch(() => null)
const whyUnwritable = (path: string) =>
  access(path, constants.W_OK).then(() => null, describeWriteError)

async function dataTroubles(dataDir: string): Promise<Trouble[]> {
  const it = `The data directory, ${dataDir},`
  const why = await whyUnwritable(dataDir)
  const { bavail, bsize } = await statfs(dataDir)
  const room = bavail * bsize
  const troubles: Trouble[] = []
  if (why) troubles.push(error(`${it} can't be written: ${why}. Give it to Hostyard's user.`))
  if ((await stat(dataDir)).mode & OTHERS) {
    troubles.push(
      warning(`${it} holds keys and logins, and is open to all. Run chmod o-rwx on it.`),
    )
  }
  if (room < LEAST_ROOM) {
    const left = `${it} has ${formatBytes(room)} left, and a full disk refuses changes.`
    troubles.push((room === 0 ? error : warning)(`${left} Free some space.`))
  }
  return troubles
}

async function keyTroubles(keyFile: string): Promise<Trouble[]> {
  if (!(((await statOf(keyFile))?.mode ?? 0) & OTHERS)) return []
  return [warning(`The mode of the key ${keyFile} opens it to all users. Run chmod o-rwx on it.`)]
}

function descriptorTroubles(): Trouble[] {
  const limit = descriptorLimit()
  if (limit >= LEAST_DESCRIPTORS) return []
  const cause = `The limit on open files is ${limit}, and each connection may need two.`
  return [warning(`${cause} Raise it with ulimit -n, or LimitNOFILE in the systemd unit.`)]
}

export async function permissionTroubles(monitor: Monitor, certificates: Certificate[]) {
  const troubles = [...(await dataTroubles(monitor.dataDir)), ...descriptorTroubles()]
  for (const keyFile of new Set(certificates.map((one) => one.keyFile))) {
    troubles.push(...(await keyTroubles(keyFile)))
  }
  return [...troubles, ...(await logTroubles(monitor)), ...(await cacheTroubles(monitor))]
}
