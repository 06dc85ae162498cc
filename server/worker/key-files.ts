// With `--user`, certificates and keys may stay closed to the workers' user, and so to its CGI scripts.
// A worker reads them before it gives up root, and the control process sends it what changes later.

import { toText } from '../directives/bytes.ts'
import { serverRoot } from '../directives/config-text.ts'
import type { Files } from '../directives/files.ts'
import type { Config } from '../model/config.ts'
import { walkDirectives } from '../model/directive.ts'
import type { KeyFileChanges } from '../protocol/workers.ts'
import { resolvePath } from '../routing/compile-directives.ts'
import { serverFor } from '../routing/compile-server.ts'
import type { EnvironmentData } from '../routing/environment.ts'
import { parsePem } from '../routing/tls/credentials.ts'
import { parseStandIn, recordBeside } from '../routing/tls/sides.ts'
import { diskFiles } from '../routing/disk-files.ts'

const NAMES_PEM = /^SSL\w*(?:Certificate(?:Key|Chain)?|Revocation)File$/i

function pathsIn({ main, vhosts }: Pick<Config, 'main' | 'vhosts'>): Set<string> {
  const root = toText(serverFor(main, null).settings.get(serverRoot))
  const paths = new Set<string>()
  for (const { directives } of [main, ...vhosts]) {
    for (const { directive } of walkDirectives(directives)) {
      if (!NAMES_PEM.test(directive.name)) continue
      const path = resolvePath(root, directive.args[0] ?? '')
      paths.add(path).add(recordBeside(path))
    }
  }
  return paths
}

/** Nothing else in a file is kept. Null for one that is still being written. */
function pemBlocks(bytes: Buffer): string | null {
  const { certificates, revocations, key = '', isCutShort } = parsePem(bytes)
  return isCutShort ? null : [...certificates, ...revocations, key].join('\n')
}

/** Of a managed certificate's record, a worker needs only whether to hold its redirect back. */
const standInAlone = (bytes: Buffer) => JSON.stringify({ held: { standIn: parseStandIn(bytes) } })

/** Reads the config's certificates and keys, in a process that is root. */
export class KeyFileReader {
  private readonly known = new Map<string, string>()
  private readonly files: Files

  constructor(environment: Pick<EnvironmentData, 'editorFolders'>) {
    this.files = diskFiles({ hidden: [], editorFolders: () => environment.editorFolders })
  }

  all(): KeyFileChanges {
    return [...this.known]
  }

  /** What is new in the files that these servers name. */
  read(servers: Pick<Config, 'main' | 'vhosts'>): KeyFileChanges {
    return this.changesIn(pathsIn(servers))
  }

  /** What is new in all the config's files, and which it names no longer. */
  review(config: Config): KeyFileChanges {
    const paths = pathsIn(config)
    const unnamed = [...this.known.keys()].filter((path) => !paths.has(path))
    for (const path of unnamed) this.known.delete(path)
    const removals = unnamed.map((path): KeyFileChanges[number] => [path, null])
    return [...removals, ...this.changesIn(paths)]
  }

  private changesIn(paths: Set<string>): KeyFileChanges {
    const changes: KeyFileChanges = []
    for (const path of paths) {
      const loaded = this.files.load(path, path === recordBeside(path) ? standInAlone : pemBlocks)
      const pem = typeof loaded === 'string' ? null : loaded.value
      // A file that is gone or half written leaves the workers with its last content.
      if (!pem || pem === this.known.get(path)) continue
      this.known.set(path, pem)
      changes.push([path, pem])
    }
    return changes
  }
}

/** A worker's copies of those files. */
export class KeyFiles {
  private readonly copies = new Map<string, { pem: string; parsed: Map<unknown, unknown> }>()

  update(changes: KeyFileChanges): void {
    for (const [path, pem] of changes) {
      if (pem === null) this.copies.delete(path)
      else if (pem !== this.copies.get(path)?.pem) this.copies.set(path, { pem, parsed: new Map() })
    }
  }

  /** A copy can be loaded. Nothing else shows of it, so it can't be served. */
  over<View extends Files>(files: View): View {
    const load = <T>(path: string, parse: (bytes: Buffer) => T) => {
      const copy = this.copies.get(path)
      if (!copy) return files.load(path, parse)
      const result = copy.parsed.get(parse) ?? { value: parse(Buffer.from(copy.pem, 'latin1')) }
      copy.parsed.set(parse, result)
      return result as { value: T }
    }
    return { ...files, load }
  }
}
