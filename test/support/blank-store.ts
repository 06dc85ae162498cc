import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs'
import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Servers that run side by side can't all have the listener that a new store starts with. */
async function makeStore(dataDir: string): Promise<string> {
  // These take a second to load, which only the first file of a run needs to spend.
  const { openControl } = await import('../../server/control/control.ts')
  const { writeEdits } = await import('../../server/changes/write.ts')
  const control = await openControl(dataDir)
  const edits = control.parts.stored.table.listeners.map(
    ({ address }) => ({ kind: 'remove-listener', address }) as const,
  )
  await writeEdits(control.parts.changes, { author: 'test' }, edits)
  const { token } = await control.parts.accounts.createToken('test')
  await control.close()
  return token
}

/** Gives a new data directory a store with no listener and one token, and gives the token. */
export async function blankStore(dataDir: string): Promise<string> {
  const shared = process.env.TEST_RUN_FOLDER
  if (!shared) return makeStore(dataDir)
  const model = join(shared, 'blank-store')
  if (!existsSync(model)) {
    const made = mkdtempSync(`${model}-`)
    writeFileSync(join(made, 'token'), await makeStore(made))
    try {
      renameSync(made, model)
    } catch (error) {
      // Another file may have come first.
      if (!existsSync(model)) throw error
    }
  }
  mkdirSync(dataDir, { recursive: true, mode: 0o700 })
  copyFileSync(join(model, 'hostyard.db'), join(dataDir, 'hostyard.db'))
  return readFileSync(join(model, 'token'), 'utf8')
}
