import type { Files } from '../../directives/files.ts'
import { walkDirectives, type Directive } from '../../model/directive.ts'
import { ConfigError } from '../../syntax/config-error.ts'
import { decodeText } from '../../syntax/decode.ts'
import { parseDirectives } from '../../syntax/parse.ts'
import { readRule } from '../rules/rule.ts'
import { samplePaths } from './sample-pattern.ts'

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
  return [...walkDirectives(loaded.value)].flatMap(({ directive }) => {
    const rule = readRule(directive)
    if (!rule) return []
    if (rule.family !== 'rewrite') return rule.isPattern ? samplePaths(rule.path) : [rule.path]
    // A folder's rewrite rules see the path without the folder and its slash.
    return samplePaths(rule.path.replace(/^\^/, '^/')).map((path) => url + path)
  })
}
