import { pacer } from '../../analysis/pacer.ts'
import { revisionsAfter } from '../../store/config.ts'
import type { Control } from '../control.ts'

/** A null id is the main server. */
type ServerId = string | null

export interface Use {
  keyFile: string
  servers: Set<ServerId>
}

/** Which servers use each certificate file. After the first look it reads only what revisions touch. */
export class Usage {
  readonly byFile = new Map<string, Use>()
  /** The files whose servers have changed, until someone clears it. */
  readonly touched = new Set<string>()
  private readonly fileOf = new Map<ServerId, string>()
  private revision: number | null = null

  constructor(private readonly control: Control) {}

  /** Call it in turn. */
  async catchUp(): Promise<void> {
    const { revision } = this.control.stored
    if (revision === this.revision) return
    const pace = pacer()
    for (const id of await this.changedServers()) {
      this.note(id)
      await pace()
    }
    this.revision = revision
  }

  private async changedServers(): Promise<Set<ServerId>> {
    const { stored, database } = this.control
    // Every vhost inherits from the main server.
    if (this.revision === null || stored.mainRevision > this.revision) {
      return new Set([null, ...this.fileOf.keys(), ...stored.vhosts.map(({ id }) => id)])
    }
    const revisions = await revisionsAfter(database, this.revision)
    return new Set(revisions.flatMap(({ delta }) => [...delta.vhosts.keys()]))
  }

  private note(id: ServerId): void {
    const old = this.fileOf.get(id)
    if (old !== undefined) {
      const servers = this.byFile.get(old)?.servers
      servers?.delete(id)
      if (servers?.size === 0) this.byFile.delete(old)
      this.fileOf.delete(id)
      this.touched.add(old)
    }
  }
}
