import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils'
import * as engineBindings from '@prisma/schema-engine-wasm/schema_engine_bg'
import { SqliteAdapter } from '../server/store/adapter.ts'
import { DATABASE } from '../server/store/archive.ts'
import { migrate } from '../server/store/migrate.ts'

const SCHEMA = new URL('../prisma/schema.prisma', import.meta.url)

function loadEngine() {
  const glue = createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm/schema_engine_bg')
  const module = new WebAssembly.Module(readFileSync(glue.replace(/\.js$/, '.wasm')))
  const { exports } = new WebAssembly.Instance(module, { './schema_engine_bg.js': engineBindings })
  engineBindings.__wbg_set_wasm(exports)
  ;(exports.__wbindgen_start as () => void)()
  return engineBindings.SchemaEngine
}

const SchemaEngine = loadEngine()

/** The SQL that a fully migrated database lacks to match a schema, or null if it lacks none. */
export async function schemaDrift(schema = readFileSync(SCHEMA, 'utf8')): Promise<string | null> {
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-drift-'))
  try {
    const file = join(folder, DATABASE)
    await migrate(folder)
    const adapter = bindMigrationAwareSqlAdapterFactory(new SqliteAdapter(file))
    const files = [{ path: 'schema.prisma', content: schema }]
    const datamodels: [string, string][] = [['schema.prisma', schema]]
    const engine = await SchemaEngine.new({ datamodels }, () => undefined, adapter)
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: folder },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    })
    return exitCode === 0 ? null : stdout
  } finally {
    rmSync(folder, { recursive: true })
  }
}
