import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { inScratchFolder, writeArchive } from './archive.ts'

/** A finished backup. Its file has no name any more, and is gone when the stream ends. */
export function openBackup(dataDir: string) {
  return inScratchFolder(async (folder) => {
    const file = join(folder, 'backup.tar.gz')
    await writeArchive(dataDir, file)
    const handle = await open(file)
    return { size: (await handle.stat()).size, stream: handle.createReadStream() }
  })
}
