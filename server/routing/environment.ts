import { LRUCache } from 'lru-cache'
import type { CgiLimits, Environment } from '../directives/environment.ts'
import type { Pem } from '../directives/files.ts'
import { MatchQueue } from '../directives/pattern/match-queue.ts'
import { diskFiles, type DiskFiles } from './disk-files.ts'
import { NO_EDITOR_FOLDERS, type EditorFolders } from './editor-folders.ts'
import { asUser, type FileUser } from './user-files.ts'

/** What an environment is built from. It is plain data, so another process or thread can be sent it. */
export interface EnvironmentData {
  /** Folders of which nothing is served, such as the data directory. */
  readonly hidden: string[]
  editorFolders: EditorFolders
  cgi: CgiLimits | null
  challenges: [token: string, proof: string][]
  /** The workers' user, where they give up root. The disk is then seen as that user sees it. */
  user: FileUser | null
}

/** This machine's disk, clock and random numbers. */
export interface MachineEnvironment extends Environment {
  readonly files: DiskFiles
  /** Its owner may change it, and the next decision follows. */
  readonly data: EnvironmentData
}

/** For `mostPolls`, see `diskFiles`. */
export function createEnvironment(
  given: Partial<EnvironmentData> = {},
  mostPolls?: number,
): MachineEnvironment {
  const data = {
    hidden: [],
    editorFolders: NO_EDITOR_FOLDERS,
    cgi: null,
    challenges: [],
    user: null,
    ...given,
  }
  const disk = diskFiles({
    hidden: data.hidden,
    editorFolders: () => data.editorFolders,
    mostPolls,
  })
  // A process that is that user has the kernel to hold it back.
  const otherUser = () => (data.user && data.user.uid !== process.getuid?.() ? data.user : null)
  return {
    data,
    files: asUser(disk, otherUser),
    now: () => Date.now(),
    hasPassed: (time) => time <= Date.now(),
    random: () => Math.random(),
    cgiLimits: () => data.cgi,
    challengeProof: (token) => data.challenges.find(([pending]) => pending === token)?.[1],
    matchQueue: new MatchQueue(),
    // Bounded by size and not by `max`, which would allocate every slot at once.
    passwordChecks: new LRUCache<string, boolean>({ maxSize: 10_000, sizeCalculation: () => 1 }),
    lastGoodPairs: new LRUCache<string, Map<string, { value: Pem }>>({
      maxSize: 50_000,
      sizeCalculation: () => 1,
    }),
  }
}
