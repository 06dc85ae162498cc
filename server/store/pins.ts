import type { Pin } from '../model/pin.ts'
import type { Database } from './database.ts'

export async function listPins(database: Database): Promise<Pin[]> {
  const rows = await database.use(({ pin }) =>
    pin.findMany({ orderBy: { createdAt: 'asc' }, omit: { createdAt: true } }),
  )
  return rows as Pin[]
}

export async function savePin(database: Database, saved: Pin): Promise<void> {
  await database.use(({ pin }) =>
    pin.upsert({ where: { id: saved.id }, create: saved, update: saved }),
  )
}

/** Returns whether there was such a pin. */
export async function deletePin(database: Database, id: string): Promise<boolean> {
  return (await database.use(({ pin }) => pin.deleteMany({ where: { id } }))).count > 0
}
