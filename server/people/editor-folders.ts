import { existsSync, statSync } from 'node:fs'
import { FOLDER_RULE, parseFolder } from '../analysis/input.ts'
import { isWithin, realPathOf } from '../routing/editor-folders.ts'
import type { Database } from '../store/database.ts'
import { listEditorFolders, replaceEditorFolders } from '../store/editor-folders.ts'
import type { Announcer } from '../deployment/announcer.ts'
import type { Deployment } from '../deployment/deployment.ts'
import { serial } from '../model/serial.ts'
import { invalid } from '../model/refusal.ts'

/** The folders in which editors may name files. */
export class EditorFolders {
  private readonly inTurn = serial()

  constructor(
    private readonly dataDir: string,
    private readonly database: Database,
    private readonly deployment: Deployment,
    private readonly announcer: Announcer,
  ) {}

  async load(): Promise<void> {
    const named = await listEditorFolders(this.database)
    const real = named.map((folder) => realPathOf(folder))
    await this.deployment.changeEnvironment({ editorFolders: { named, real } })
  }

  private named(): string[] {
    return this.deployment.environment.data.editorFolders.named
  }

  /** Replaces the editors' folders, and resolves when every worker holds to the new ones. */
  allow(given: string[]): Promise<string[]> {
    const folders = given.map((text, index) => {
      const refuse = (message: string) => invalid([{ field: `folders.${index}`, message }])
      const folder = parseFolder(text)
      if (folder === null) throw refuse(FOLDER_RULE)
      const isNew = !this.named().includes(folder)
      if (isNew && existsSync(folder) && !statSync(folder).isDirectory()) {
        throw refuse(`${folder} is a file. Name a folder.`)
      }
      if (!isWithin(realPathOf(folder), realPathOf(this.dataDir))) return folder
      throw refuse(`${folder} lies in the data directory, which editors must not reach.`)
    })
    return this.inTurn(async () => {
      await replaceEditorFolders(this.database, folders)
      await this.load()
      this.announcer.announce('files')
      return this.named()
    })
  }
}
