import { basename, relative } from 'node:path'
import { DISCARD, STREAMS } from '../../directives/logs/log-path.ts'
import {
  isWithin,
  leavesEditorFolders,
  realPathOf,
  startsInEditorFolder,
  type EditorFolders,
} from '../../routing/editor-folders.ts'
import type { Use } from './uses.ts'

const LOG = /Log$/i
/** Lines that an editor shapes must not end up in a script, a page or a `.htaccess` file. */
const LOG_NAME = /(^|[._-])(log|jsonl?)$/

/** The files of the data directory that are there to be named, by the directives that may. */
const KEPT_FILES: [directive: RegExp, file: RegExp][] = [
  [/^AuthUserFile$/i, /^passwords\/[^/]+\.htpasswd$/],
  [/^SSLCertificate(Key|Chain)?File$/i, /^certificates\/[^/]+\/(fullchain|privkey)\.pem$/],
  [LOG, /^logs\/(?!(access|error)\.log$)[^/]+$/],
]

/** Why an editor may not name this absolute path, as a clause, or null. */
export function whyOutside(path: string, folders: EditorFolders, dataDir: string): string | null {
  const real = realPathOf(path)
  if (!startsInEditorFolder(folders, path)) return `${path}, which is outside the editors' folders`
  if (leavesEditorFolders(folders, path, real))
    return `${path}, which leads out of the editors' folders`
  return isWithin(real, realPathOf(dataDir)) ? `${path}, which is in the data directory` : null
}

/** Why an editor may not add this use, as a clause about its directive, or null. */
export function whyNotForEditors(
  { directive, reach }: Use,
  folders: EditorFolders,
  dataDir: string,
): string | null {
  if (reach.kind === 'unbounded') return reach.why
  const { name } = directive
  const { path } = reach
  const isLog = LOG.test(name)
  if (isLog && (path === DISCARD || STREAMS.has(path))) return null
  const inData = relative(dataDir, path)
  if (KEPT_FILES.some(([user, file]) => user.test(name) && file.test(inData))) return null
  const outside = whyOutside(path, folders, dataDir)
  if (outside !== null) return `reaches ${outside}`
  const misnamed = isLog && !LOG_NAME.test(basename(realPathOf(path)))
  return misnamed ? "writes to a file whose name doesn't end in .log" : null
}

export function wayOut({ named }: EditorFolders): string {
  const folders = named.length > 0 ? `may use ${named.join(', ')}` : 'have no folder yet'
  return `Editors ${folders}. Ask an admin to allow another, or to make this change.`
}
