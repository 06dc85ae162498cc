/** Where a directive may stand. `directory` is any of Directory, Files, Location, Proxy and If. */
export type Context = 'server' | 'vhost' | 'directory' | 'htaccess'

/**
 * - `supported`: it acts as in Apache.
 * - `ignored`: it is kept and exported, and has no effect here.
 * - `closed`: it guards access or runs scripts and can't be honoured, so what it covers is refused.
 */
export type Support = 'supported' | 'ignored' | 'closed'

/** What the importer, the editor and the docs know of a directive. */
export interface DirectiveInfo {
  /** Apache's spelling. */
  name: string
  /** The Apache module that defines it, such as `core` or `mod_alias`. */
  module: string
  section: boolean
  contexts: readonly Context[]
  /** Its arguments, such as `URL-path file-path`. */
  syntax: string
  help: string
  support: Support
}

/** What compiling found to say of one directive. */
export interface DirectiveNote {
  /** Indexes into the tree of directives. */
  path: number[]
  /** Only `invalid` refuses a write: it means that Apache itself wouldn't start. */
  kind:
    | 'invalid'
    | 'wrong-context'
    | 'mixed-options'
    | 'include-missing'
    | 'misspelt'
    | 'no-effect'
    | 'fails-closed'
  message: string
}
