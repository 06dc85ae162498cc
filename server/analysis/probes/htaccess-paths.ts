import type { Files } from '../../directives/files.ts'
import type { Directive } from '../../model/directive.ts'
import { ConfigError } from '../../syntax/config-error.ts'
import { decodeText } from '../../syntax/decode.ts'
import { parseDirectives } from '../../syntax/parse.ts'
import { rulesIn, withEveryBranch } from '../../directives/read.ts'
import { samplePaths } from './sample-pattern.ts'

const MOST_EXAMINED = 300
const MOST_FOUND = 20

function readDirectives(bytes: Buffer): Directive[] {
  try {
    return parseDirectives(decodeText(bytes))
  } catch (error) {
    if (error instanceof ConfigError) return []
    throw error
  }
}

/** Targets that exercise the rules of one folder's `.htaccess`. `url` is the folder's, with no final slash. */
export function htaccessPaths(folder: string, url: string, files: Files): string[] {
  const loaded = files.load(`${folder}/.htaccess`, readDirectives)
  if (typeof loaded !== 'object') return []
  return rulesIn(withEveryBranch(loaded.value)).flatMap(({ rule }) => {
    if (rule.family !== 'rewrite') return rule.isPattern ? samplePaths(rule.path) : [rule.path]
    // A folder's rewrite rules see the path without the folder and its slash.
    return samplePaths(rule.path.replace(/^\^/, '^/')).map((path) => url + path)
  })
}

/** The URLs of folders below a root that hold a `.htaccess`, the shallowest first, within limits. */
export function foldersWithHtaccess(root: string, files: Files): string[] {
  const folders = ['']
  const found: string[] = []
  let examined = 0
  for (const parent of folders) {
    for (const name of files.list(root + parent)?.sort() ?? []) {
      // Most such names are files, and a folder of thousands of pictures would use up the limit.
      if (/^\.|\.[a-z]\w{1,4}$/i.test(name)) continue
      if (++examined > MOST_EXAMINED || found.length === MOST_FOUND) return found
      const url = `${parent}/${name}`
      if (!isFolder(root + url, files)) continue
      folders.push(url)
      if (files.stat(`${root}${url}/.htaccess`) !== 'missing') found.push(url)
    }
  }
  return found
}

export function isFolder(path: string, files: Files): boolean {
  const info = files.stat(path)
  return typeof info !== 'string' && info.kind === 'directory'
}
