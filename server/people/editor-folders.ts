import { existsSync, statSync } from 'node:fs'
import { FOLDER_RULE, parseFolder } from '../analysis/folder-input.ts'
import { editorFolders, isWithin, setEditorFolders } from '../routing/editor-folders.ts'
import { editorFoldersTopic } from '../worker/editor-folders-topic.ts'
import type { Database } from '../store/database.ts'
import { listEditorFolders, replaceEditorFolders } from '../store/editor-folders.ts'
import type { Control } from '../control/control.ts'
import { invalid } from '../model/refusal.ts'
import { realPathOf } from '../changes/confinement/real-path.ts'

export async function loadEditorFolders(database: Database): Promise<void> {
  const named = await listEditorFolders(database)
  setEditorFolders({ named, real: named.map((folder) => realPathOf(folder)) })
}

/** Replaces the editors' folders, and resolves when every worker holds to the new ones. */
export function allowFolders(control: Control, given: string[]): Promise<string[]> {
  const folders = given.map((text, index) => {
    const refuse = (message: string) => invalid([{ field: `folders.${index}`, message }])
    const folder = parseFolder(text)
    if (folder === null) throw refuse(FOLDER_RULE)
    const isNew = !editorFolders().named.includes(folder)
    if (isNew && existsSync(folder) && !statSync(folder).isDirectory()) {
      throw refuse(`${folder} is a file. Name a folder.`)
    }
    if (!isWithin(realPathOf(folder), realPathOf(control.dataDir))) return folder
    throw refuse(`${folder} lies in the data directory, which editors must not reach.`)
  })
  return control.inTurn(async () => {
    await replaceEditorFolders(control.database, folders)
    await loadEditorFolders(control.database)
    await control.deployment?.pool?.ask(editorFoldersTopic, editorFolders())
    control.announce('files')
    return editorFolders().named
  })
}
