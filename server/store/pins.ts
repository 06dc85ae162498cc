import type { Pin } from '../model/pin.ts'
import type { Database } from './database.ts'

export function listPins(database: Database): Promise<Pin[]> {
  return database.read((sql) => {
    const rows = sql.rows<Record<keyof Pin, string>>('SELECT * FROM Pin ORDER BY createdAt')
    return [...rows].map(({ id, name, request, answer }) => ({
      id,
      name,
      request: JSON.parse(request) as Pin['request'],
      answer: JSON.parse(answer) as Pin['answer'],
    }))
  })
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
