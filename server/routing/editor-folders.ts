export interface EditorFolders {
  /** As an admin wrote them. */
  named: string[]
  /** Where those led when they were loaded, so that a link made later moves none. */
  real: string[]
}

let folders: EditorFolders = { named: [], real: [] }

/** Sets, for this process, the folders in which editors may name files. */
export function setEditorFolders(given: EditorFolders): void {
  folders = given
}

export function editorFolders(): EditorFolders {
  return folders
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`)
}

export function startsInEditorFolder(path: string): boolean {
  const holds = (folder: string) => isWithin(path, folder)
  return folders.named.some(holds) || folders.real.some(holds)
}

/** Whether a path starts in an editors' folder, and by a symlink or `..` ends outside them all. */
export function leavesEditorFolders(path: string, realPath: string): boolean {
  return startsInEditorFolder(path) && !folders.real.some((folder) => isWithin(realPath, folder))
}
