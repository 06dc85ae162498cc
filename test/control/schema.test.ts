import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { schemaDrift } from '../../scripts/schema-drift.ts'

it('has migrations that build exactly the Prisma schema', async () => {
  expect(await schemaDrift()).toBeNull()
})

it('notices a model that no migration creates', async () => {
  const schema = `${readFileSync('prisma/schema.prisma', 'utf8')}\nmodel Extra {\n  id Int @id\n}\n`
  expect(await schemaDrift(schema)).toContain('CREATE TABLE "Extra"')
})
