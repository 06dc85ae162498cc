/** What is at a path, after following symlinks. */
export interface FileInfo {
  kind: 'file' | 'directory' | 'other'
  size: number
  /** Microseconds since 1970. */
  modified: number
  /** Differs whenever the content may: it covers device, inode, size and both change times. */
  version: string
  inode: number
  owner: number
  executable: boolean
  /** Set if the path's last part is a symlink. */
  link: { owner: number } | null
}

/** `forbidden` is a path that can't be examined, or one that is never served. */
export type FileStat = FileInfo | 'missing' | 'forbidden'

export type Reader = 'worker' | 'root'

/** A view of the disk, at most a moment old. Paths are absolute. */
export interface Files {
  stat(path: string): FileStat
  /** Whether the file's content can be read. */
  readable(path: string): boolean
  /** The names in a directory, or null if it can't be listed. */
  list(path: string): string[] | null
  /**
   * A small file, parsed once for each version of it and each `parse`. Pass `root` for a certificate
   * or key that the config names, which the control process reads on the workers' behalf.
   */
  load<T>(
    path: string,
    parse: (bytes: Buffer) => T,
    reader?: Reader,
  ): { value: T } | 'missing' | 'forbidden'
}

/** The blocks of a PEM file. */
export interface Pem {
  certificates: string[]
  revocations: string[]
  key: string | undefined
  /** Whether a block begins and doesn't end, as in a file that is still being written. */
  isCutShort: boolean
}
