import { mkdirSync, writeFileSync } from 'node:fs'
import { schemaDrift } from './schema-drift.ts'

const name = process.argv[2] ?? ''
if (!/^\w+$/.test(name)) {
  console.error('Usage: npm run migration -- NAME_IN_ONE_WORD')
  process.exit(2)
}

const sql = await schemaDrift()
if (sql === null) {
  console.log('The migrations already match prisma/schema.prisma.')
} else {
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14)
  const folder = `prisma/migrations/${stamp}_${name}`
  mkdirSync(folder)
  writeFileSync(`${folder}/migration.sql`, `${sql.trimEnd()}\n`)
  console.log(`Wrote ${folder}/migration.sql`)
}
