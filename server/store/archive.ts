import { createHash } from 'node:crypto'
import { createReadStream, createWriteStream, existsSync, rmSync } from 'node:fs'
import { chmod, cp, mkdtemp, open, readdir, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { constants, createGzip, gunzipSync } from 'node:zlib'
import { z } from 'zod'
import { queryInThread } from './sqlite.ts'

export const DATABASE = 'hostyard.db'
export const KEPT_FOLDERS = ['passwords', 'certificates']
const MANIFEST = 'manifest.json'

const manifestSchema = z.object({
  format: z.literal(1),
  createdAt: z.iso.datetime(),
  /** An older version's config names its files by their absolute paths there. */
  dataDir: z.string(),
  /** The SHA-256 of every other file. */
  files: z.record(z.string(), z.string()),
})
export type Manifest = z.infer<typeof manifestSchema>

/** Lends a folder that only this user can enter. */
export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>) {
  const folder = await mkdtemp(join(tmpdir(), 'hostyard-backup-'))
  // A server may stop in the middle of a backup, and the folder holds keys.
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  process.once('exit', remove)
  try {
    return await work(folder)
  } finally {
    process.off('exit', remove)
    await rm(folder, { recursive: true, force: true })
  }
}

/** Makes all in a folder private, and gives each file's SHA-256. */
async function seal(root: string, folder = root): Promise<Manifest['files']> {
  const digests: Manifest['files'] = {}
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name)
    await chmod(path, entry.isDirectory() ? 0o700 : 0o600)
    if (entry.isDirectory()) Object.assign(digests, await seal(root, path))
    else {
      const hash = createHash('sha256')
      await pipeline(createReadStream(path), hash)
      digests[relative(root, path)] = hash.digest('hex')
    }
  }
  return digests
}

/** Writes a backup to a new file. Other processes may go on writing meanwhile. */
export function writeArchive(dataDir: string, file: string): Promise<void> {
  return inScratchFolder(async (folder) => {
    await queryInThread(join(dataDir, DATABASE), [['VACUUM INTO ?', join(folder, DATABASE)]])
    // After the database, so that whatever its config names is there.
    const kept = KEPT_FOLDERS.filter((name) => existsSync(join(dataDir, name)))
    for (const name of kept) {
      const how = {
        recursive: true,
        dereference: true,
        filter: (path: string) => !path.endsWith('.new'),
      }
      await cp(join(dataDir, name), join(folder, name), how)
    }
    const createdAt = new Date().toISOString()
    const manifest: Manifest = { format: 1, createdAt, dataDir, files: await seal(folder) }
    await writeFile(join(folder, MANIFEST), JSON.stringify(manifest, null, 2), { mode: 0o600 })
    const { create } = await import('tar')
    await pipeline(
      create({ cwd: folder, portable: true, strict: true }, [MANIFEST, DATABASE, ...kept]),
      // tar's own would compress on the event loop.
      createGzip(),
      createWriteStream(file, { flags: 'wx', mode: 0o600, flush: true }),
    )
  })
}

/** Whether a file begins as a backup does. */
export async function isArchive(file: string): Promise<boolean> {
  const handle = await open(file)
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(2048)).finally(() => handle.close())
  try {
    const start = gunzipSync(buffer.subarray(0, bytesRead), { finishFlush: constants.Z_SYNC_FLUSH })
    return start.toString('latin1').startsWith(`${MANIFEST}\0`) && start.includes('"dataDir"')
  } catch {
    return false
  }
}

/** Unpacks a backup into an empty folder. Throws, with the cause as a clause, unless it is whole. */
export async function readArchive(file: string, folder: string): Promise<Manifest> {
  const { extract } = await import('tar')
  let stranger: string | undefined
  extract({
    file,
    cwd: folder,
    sync: true,
    strict: true,
    preserveOwner: false,
    filter(path, entry) {
      const parts = path.split('/')
      const known = [MANIFEST, DATABASE].includes(path) || KEPT_FOLDERS.includes(parts[0] ?? '')
      const plain = 'type' in entry && ['File', 'Directory'].includes(entry.type)
      if (!known || !plain || parts.includes('..')) stranger ??= path
      return stranger === undefined
    },
  })
  if (stranger !== undefined) throw new Error(`it holds ${stranger}, which no backup does`)
  const manifest = await readFile(join(folder, MANIFEST), 'utf8')
    .then((text) => manifestSchema.parse(JSON.parse(text)))
    .catch(() => null)
  if (!manifest) throw new Error('it has no manifest that this Hostyard can read')
  await rm(join(folder, MANIFEST))
  const found = await seal(folder)
  const names = [DATABASE, ...Object.keys({ ...found, ...manifest.files })]
  const damaged = names.find((name) => !found[name] || found[name] !== manifest.files[name])
  if (damaged !== undefined) throw new Error(`${damaged} in it is missing or damaged`)
  return manifest
}
