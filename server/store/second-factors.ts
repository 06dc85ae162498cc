import type { Database } from './database.ts'

/** With null, removes the second factor. A secret counts for nothing until it is turned on. */
export function setTotpSecret(database: Database, id: string, totpSecret: string | null) {
  return database.transaction(async ({ user, recoveryCode }) => {
    await user.update({ where: { id }, data: { totpSecret, totpStep: null } })
    await recoveryCode.deleteMany({ where: { userId: id } })
  })
}

/** Replaces the recovery codes and, given the step of a first code, turns the secret on. */
export function setRecoveryCodes(
  database: Database,
  userId: string,
  codeHashes: string[],
  totpStep?: number,
): Promise<void> {
  return database.transaction(async ({ user, recoveryCode }) => {
    await user.update({ where: { id: userId }, data: { totpStep } })
    await recoveryCode.deleteMany({ where: { userId } })
    await recoveryCode.createMany({ data: codeHashes.map((codeHash) => ({ userId, codeHash })) })
  })
}

/** Of any number of calls with one step, however close together, only the first gets true. */
export async function spendStep(database: Database, id: string, step: number): Promise<boolean> {
  const change = { where: { id, totpStep: { lt: step } }, data: { totpStep: step } }
  return (await database.use(({ user }) => user.updateMany(change))).count > 0
}

export async function spendRecoveryCode(database: Database, userId: string, codeHash: string) {
  const where = { userId, codeHash }
  return (await database.use(({ recoveryCode }) => recoveryCode.deleteMany({ where }))).count > 0
}

export function countRecoveryCodes(database: Database, userId: string): Promise<number> {
  return database.use(({ recoveryCode }) => recoveryCode.count({ where: { userId } }))
}
