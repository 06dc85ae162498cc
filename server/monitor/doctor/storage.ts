import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { DailyBackupList } from '../../model/backup.ts'
import { error, warning, type Check } from '../../model/doctor.ts'
import { DATABASE } from '../../store/archive.ts'
import { damageIn, howToRestore } from '../../store/integrity.ts'

export async function checkDatabase(dataDir: string): Promise<Check> {
  const file = join(dataDir, DATABASE)
  const trouble = await damageIn(file).then(
    (damage) => damage && `is damaged: ${damage}. ${howToRestore(dataDir)}`,
    (failure: Error) => `couldn't be checked: ${failure.message}.`,
  )
  const problems = trouble ? [error(`The database ${file} ${trouble}`)] : []
  return { area: 'database', summary: `Every page of ${DATABASE}`, problems }
}

/** For when the other checks couldn't be made. Null unless damage to the database explains that. */
export async function checkOnlyDatabase(dataDir: string): Promise<Check | null> {
  const file = join(dataDir, DATABASE)
  if (!existsSync(file) || !(await damageIn(file).catch(() => null))) return null
  const check = await checkDatabase(dataDir)
  return { ...check, summary: `${check.summary}, without which nothing else can be checked` }
}

export function checkBackups({ items, failure }: DailyBackupList): Check {
  const summary = items[0]
    ? `Daily backups: ${items.length}, the newest of ${items[0].createdAt}`
    : 'No daily backup yet. A running server takes one a day'
  return { area: 'backups', summary, problems: failure ? [warning(failure)] : [] }
}
