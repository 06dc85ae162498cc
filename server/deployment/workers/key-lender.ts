import { toText } from '../../directives/bytes.ts'
import { serverRoot } from '../../directives/config-text.ts'
import type { Config } from '../../model/config.ts'
import { walkDirectives } from '../../model/directive.ts'
import { resolvePath } from '../../routing/compile-directives.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { diskFiles } from '../../routing/disk-files.ts'
import { parsePem } from '../../routing/tls/credentials.ts'
import { parseStandIn, recordBeside } from '../../routing/tls/sides.ts'
import type { Loans } from '../../worker/lent-files.ts'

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

/** Nothing else in a file is lent. Null for one that is still being written. */
function pemBlocks(bytes: Buffer): string | null {
  const { certificates, revocations, key = '', isCutShort } = parsePem(bytes)
  return isCutShort ? null : [...certificates, ...revocations, key].join('\n')
}

/** Of a managed certificate's record, a worker needs only whether to hold its redirect back. */
const standInAlone = (bytes: Buffer) => JSON.stringify({ held: { standIn: parseStandIn(bytes) } })

/**
 * Reads the config's certificates and keys for workers that have given up root. On the disk they
 * stay closed to the workers' user, and so to its CGI scripts.
 */
export class KeyLender {
  private readonly lent = new Map<string, string>()
  private readonly files = diskFiles({ hidden: [] })

  all(): Loans {
    return [...this.lent]
  }

  /** What is new in the files that these servers name. */
  read(servers: Pick<Config, 'main' | 'vhosts'>): Loans {
    return this.changesIn(pathsIn(servers))
  }

  /** What is new in all the config's files, and which it names no longer. */
  review(config: Config): Loans {
    const paths = pathsIn(config)
    const unnamed = [...this.lent.keys()].filter((path) => !paths.has(path))
    for (const path of unnamed) this.lent.delete(path)
    return [...unnamed.map((path): Loans[number] => [path, null]), ...this.changesIn(paths)]
  }

  private changesIn(paths: Set<string>): Loans {
    const changes: Loans = []
    for (const path of paths) {
      const loaded = this.files.load(path, path === recordBeside(path) ? standInAlone : pemBlocks)
      const pem = typeof loaded === 'string' ? null : loaded.value
      // A file that is gone or half written leaves the workers with its last content.
      if (!pem || pem === this.lent.get(path)) continue
      this.lent.set(path, pem)
      changes.push([path, pem])
    }
    return changes
  }
}
