import { isDeepStrictEqual } from 'node:util'
import { timeSlicer } from '../analysis/budget.ts'
import { vhostRef } from '../analysis/answers.ts'
import { tlsSettings } from '../directives/tls/settings.ts'
import { namesOfSite } from '../model/certificate-names.ts'
import type { VhostRef } from '../model/preview.ts'
import { compileAhead, isLarge, serverFor } from '../routing/compile-server.ts'
import { withPauses } from '../routing/steps.ts'
import type { RoutingTable } from '../routing/table.ts'
import { revisionsAfter } from '../store/config.ts'
import type { Database } from '../store/database.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'

/** A null id is the main server. */
type ServerId = string | null

interface Use {
  keyFile: string
  /** With the names of each. A disabled vhost has none. */
  servers: Map<ServerId, string[]>
}

/** What one server asks of certificates. */
interface TlsUse {
  pairs: { file: string; keyFile: string }[]
  names: string[]
}

const NO_TLS: TlsUse = { pairs: [], names: [] }

/** Which servers use each certificate file. After the first look it reads only what revisions touch. */
export class Usage {
  readonly byFile = new Map<string, Use>()
  /** The files whose servers have changed, until someone clears it. */
  readonly touched = new Set<string>()
  private readonly byServer = new Map<ServerId, TlsUse>()
  private revision: number | null = null

  constructor(
    private readonly stored: StoredConfig,
    private readonly database: Database,
  ) {}

  /** Call it in turn. */
  async catchUp(): Promise<void> {
    const { revision } = this.stored
    if (revision === this.revision) return
    const yieldIfDue = timeSlicer()
    for (const id of await this.changedServers()) {
      const { table } = this.stored
      const vhost = id === null ? null : table.vhost(id)
      if (vhost !== undefined && isLarge(vhost ?? table.main)) {
        await withPauses(compileAhead(table.main, vhost), yieldIfDue)
      }
      this.note(id)
      await yieldIfDue()
    }
    this.revision = revision
  }

  /** The servers that use a certificate file, each with its names. A null site is the main server. */
  usersOf(file: string): { site: VhostRef | null; names: string[] }[] {
    return [...(this.byFile.get(file)?.servers ?? [])].flatMap(([id, names]) => {
      const vhost = id === null ? null : this.stored.table.vhost(id)
      return vhost === undefined ? [] : { site: vhost && vhostRef(vhost), names }
    })
  }

  sitesOf(file: string): (VhostRef | null)[] {
    return this.usersOf(file).map(({ site }) => site)
  }

  namesOf(file: string): string[] {
    return [...new Set([...(this.byFile.get(file)?.servers.values() ?? [])].flat())]
  }

  private async changedServers(): Promise<Set<ServerId>> {
    const { stored, database } = this
    // Every vhost inherits from the main server.
    if (this.revision === null || stored.mainRevision > this.revision) {
      return new Set([null, ...this.byServer.keys(), ...stored.vhosts.map(({ id }) => id)])
    }
    const revisions = await revisionsAfter(database, this.revision)
    return new Set(revisions.flatMap(({ delta }) => [...delta.vhosts.keys()]))
  }

  private note(id: ServerId): void {
    const before = this.byServer.get(id) ?? NO_TLS
    const after = tlsUseOf(this.stored.table, id)
    // Most edits leave both alone, and then cost nothing however many sites share the file.
    if (isDeepStrictEqual(before, after)) return
    for (const { file } of before.pairs) {
      const servers = this.byFile.get(file)?.servers
      servers?.delete(id)
      if (servers?.size === 0) this.byFile.delete(file)
      this.touched.add(file)
    }
    for (const { file, keyFile } of after.pairs) {
      const servers = this.byFile.get(file)?.servers ?? new Map<ServerId, string[]>()
      this.byFile.set(file, { keyFile, servers: servers.set(id, after.names) })
      this.touched.add(file)
    }
    if (after === NO_TLS) this.byServer.delete(id)
    else this.byServer.set(id, after)
  }
}

function tlsUseOf(table: RoutingTable, id: ServerId): TlsUse {
  const vhost = id === null ? null : table.vhost(id)
  if (vhost === undefined) return NO_TLS
  const { on, pairs } = tlsSettings(serverFor(table.main, vhost))
  if (!on) return NO_TLS
  return {
    pairs: pairs.map(({ certificate, key }) => ({ file: certificate.path, keyFile: key.path })),
    names:
      vhost?.enabled === false ? [] : namesOfSite(vhost ?? { ...table.main, serverAliases: [] }),
  }
}
