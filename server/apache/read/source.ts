export interface SourceFile {
  /** What messages call it. */
  name: string | null
  /** The same for every path that leads to it. */
  identity: string
  read(): string | Uint8Array
}

/** Where a config and the files that it names come from. */
export interface ConfigFiles {
  entries: SourceFile[]
  /** Debian's file of variables, if one stands beside the config. */
  envvars?: SourceFile | undefined
  /** The files that an `Include` names. `from` holds the files being read, outermost first. */
  find(pattern: string, serverRoot: string | null, from: readonly string[]): SourceFile[]
  /** Set only for the server's own disk, where finding nothing means that nothing is there. */
  disk?: {
    /** Where Apache would look for relative paths if no `ServerRoot` is given. */
    root: string
    exists(path: string, serverRoot: string | null): boolean
  }
}

export function textSource(text: string | Uint8Array, name: string | null): ConfigFiles {
  return { entries: [{ name, identity: '', read: () => text }], find: () => [] }
}
