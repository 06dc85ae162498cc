import { existsSync } from 'node:fs'
import { mkdir, readdir, rm } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { RECORD_FILE } from '../model/certificate-names.ts'
import { certificateRecordSchema, type CertificateRecord } from '../model/certificate.ts'
import { errorCode } from '../model/error-code.ts'
import { newId } from '../model/id.ts'
import { notFound } from '../model/refusal.ts'
import { readIfThere, replaceFiles } from './private-file.ts'

const COPIES = 'replaced'

/** A certificate with its chain, and its key, as PEM. */
export interface Pair {
  chain: string
  key: string
}

/** The managed certificates: one folder each, with the files that vhosts name and a record. */
export class CertificateStore {
  private loaded?: Promise<Map<string, CertificateRecord>>
  private readonly planned = new Map<string, CertificateRecord>()

  constructor(
    readonly folder: string,
    private readonly onChange: () => void,
  ) {}

  filesOf(id: string) {
    const folder = join(this.folder, id)
    return { certificateFile: join(folder, 'fullchain.pem'), keyFile: join(folder, 'privkey.pem') }
  }

  hasFiles(id: string): boolean {
    return Object.values(this.filesOf(id)).every((file) => existsSync(file))
  }

  /** The id that a certificate would have if this were its file. */
  idOf(certificateFile: string): string | null {
    const id = basename(dirname(certificateFile))
    return this.filesOf(id).certificateFile === certificateFile ? id : null
  }

  records(): Promise<ReadonlyMap<string, CertificateRecord>> {
    return this.all()
  }

  /** Those that no revision has used yet. They are not among the `records`. */
  async plans(): Promise<ReadonlyMap<string, CertificateRecord>> {
    await this.all()
    return this.planned
  }

  /** Keeps a copy of a certificate and its key in its folder, and gives the copy's name. */
  async keepCopy(id: string): Promise<string> {
    const { certificateFile, keyFile } = this.filesOf(id)
    const [chain, key] = [await readIfThere(certificateFile), await readIfThere(keyFile)]
    const name = `${newId()}.json`
    if (chain !== null && key !== null) {
      await replaceFiles({ [join(this.folder, id, COPIES, name)]: JSON.stringify({ chain, key }) })
    }
    return name
  }

  async copyOf(id: string, name: string): Promise<Pair | null> {
    return JSON.parse(
      (await readIfThere(join(this.folder, id, COPIES, name))) ?? 'null',
    ) as Pair | null
  }

  async record(id: string): Promise<CertificateRecord> {
    const record = (await this.all()).get(id)
    if (!record) throw notFound(`managed certificate ${id}`)
    return record
  }

  /** Takes a folder named for this host name, and gives its id. */
  async claim(name: string): Promise<string> {
    const stem = name
      .replace('*', 'wildcard')
      .replace(/[^a-z0-9.-]+/g, '-')
      .replace(/^[.-]+/, '')
      .slice(0, 100)
    await mkdir(this.folder, { recursive: true, mode: 0o700 })
    for (let count = 1; ; count++) {
      const id = (stem || 'certificate') + (count > 1 ? `-${count}` : '')
      try {
        await mkdir(join(this.folder, id), { mode: 0o700 })
        return id
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error
      }
    }
  }

  async save(id: string, record: CertificateRecord, pair?: Pair): Promise<void> {
    const { certificateFile, keyFile } = this.filesOf(id)
    const records = await this.all()
    // A renewal that keeps its key changes one file, so no reader can meet a mismatched pair.
    const newKey = pair && pair.key !== (await readIfThere(keyFile))
    await replaceFiles({
      ...(newKey && { [keyFile]: pair.key }),
      ...(pair && { [certificateFile]: pair.chain }),
      [join(this.folder, id, RECORD_FILE)]: `${JSON.stringify(record, null, 2)}\n`,
    })
    this.note(records, id, record)
    this.onChange()
  }

  /** Notes a record that can't be written, so that a full disk doesn't undo a back-off. */
  async remember(id: string, record: CertificateRecord): Promise<void> {
    const records = await this.all()
    records.set(id, record)
    this.onChange()
  }

  async remove(id: string): Promise<void> {
    const records = await this.all()
    await rm(join(this.folder, id), { recursive: true, force: true })
    records.delete(id)
    this.planned.delete(id)
    this.onChange()
  }

  private note(records: Map<string, CertificateRecord>, id: string, record: CertificateRecord) {
    this.planned.delete(id)
    const map = record.plannedAt === undefined ? records : this.planned
    map.set(id, record)
  }

  private all() {
    return (this.loaded ??= this.load())
  }

  private async load() {
    const records = new Map<string, CertificateRecord>()
    for (const id of (await readdir(this.folder).catch(() => [])).sort()) {
      const path = join(this.folder, id, RECORD_FILE)
      try {
        const text = await readIfThere(path)
        if (text !== null) this.note(records, id, certificateRecordSchema.parse(JSON.parse(text)))
      } catch {
        console.error(`Can't read ${path}, so the certificate beside it won't be renewed.`)
      }
    }
    return records
  }
}
