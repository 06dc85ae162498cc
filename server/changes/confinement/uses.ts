import { existsSync } from 'node:fs'
import { toBytes, toText } from '../../directives/bytes.ts'
import { serverRoot } from '../../directives/config-text.ts'
import { reachOfTemplate, unbounded, type Place, type Reach } from '../../directives/meaning.ts'
import { pathsNamedBy, withEveryBranch } from '../../directives/read.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { COMMENT, type Directive } from '../../model/directive.ts'
import type { Source } from '../../model/source.ts'
import { compileDirectives, resolvePath } from '../../routing/compile-directives.ts'
import { serverFor } from '../../routing/compile-server.ts'

export interface Use {
  directive: Directive
  source: Source
  reach: Reach
  /** The same for the same directive, in the same sections, with the same reach. */
  key: string
}

export function serverRootOf(main: MainServer): string {
  return toText(serverFor(main, null).settings.get(serverRoot))
}

/** The paths that each directive resolves as it is compiled, and whether it has its effect. */
function resolvedPaths(directives: Directive[], root: string | undefined) {
  // A section is copied on the way, so a directive is known by its arguments.
  const paths = new Map<Directive['args'], string[]>()
  const idle = new Set<Directive['args']>()
  compileDirectives(withEveryBranch(directives), {
    context: root === undefined ? 'server' : 'vhost',
    root: root && toBytes(root),
    sourceOf({ args }) {
      paths.set(args, paths.get(args) ?? [])
      return { vhostId: null }
    },
    onPath: (path, { args }) => paths.get(args)?.push(toText(path)),
    report: (_, { args }) => idle.add(args),
  })
  return ({ args }: Directive) => ({
    paths: paths.get(args) ?? [],
    honoured: paths.has(args) && !idle.has(args),
  })
}

/** Everything on the disk that a vhost, or with null the main server, names itself. */
export function usesOf(main: MainServer, vhost: Vhost | null): Use[] {
  const { directives, documentRoot } = vhost ?? main
  const vhostId = vhost?.id ?? null
  const root = serverRootOf(main)
  const served = documentRoot ?? main.documentRoot
  const top = {
    documentRoot: served && resolvePath(root, served),
    resolvePath: (path: string) => resolvePath(root, path),
    exists: existsSync,
  }
  const compiled = resolvedPaths(directives, vhost ? root : undefined)
  const uses: Use[] = []

  function add(directive: Directive, source: Source, sections: Directive[], reaches: Reach[]) {
    const text = [...sections, directive].map(({ name, args }) => [name.toLowerCase(), args])
    for (const reach of reaches) {
      uses.push({ directive, source, reach, key: JSON.stringify([text, reach]) })
    }
  }

  function visit(list: Directive[], parent: number[], place: Place): void {
    for (const [index, directive] of list.entries()) {
      if (directive.name === COMMENT) continue
      const { paths, honoured } = compiled(directive)
      const path = [...parent, index]
      const unchecked = !honoured && directive.args.some((arg) => /^\||\//.test(arg))
      add(directive, { vhostId, path }, place.sections, [
        ...paths.flatMap(reachOfTemplate),
        ...pathsNamedBy(directive, place),
        ...(unchecked
          ? [unbounded("may name a file or a program in a way Hostyard can't check")]
          : []),
      ])
      visit(directive.children ?? [], path, { ...place, sections: [...place.sections, directive] })
    }
  }

  if (documentRoot !== null) {
    const reaches = reachOfTemplate(resolvePath(root, documentRoot))
    add(
      { name: 'DocumentRoot', args: [documentRoot] },
      { vhostId, field: 'documentRoot' },
      [],
      reaches,
    )
  }
  visit(directives, [], { ...top, sections: [] })
  return uses
}
