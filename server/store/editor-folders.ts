import type { Database } from './database.ts'

export async function listEditorFolders(database: Database): Promise<string[]> {
  const rows = await database.use(({ editorFolder }) => editorFolder.findMany())
  return rows.map(({ path }) => path).sort()
}

export function replaceEditorFolders(database: Database, paths: string[]): Promise<void> {
  return database.transaction(async ({ editorFolder }) => {
    await editorFolder.deleteMany()
    await editorFolder.createMany({ data: [...new Set(paths)].map((path) => ({ path })) })
  })
}
