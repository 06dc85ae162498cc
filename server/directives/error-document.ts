import { STATUS_CODES } from 'node:http'
import type { Source } from '../model/source.ts'
import { anywhere, parseCount, TWO } from './definition.ts'
import { InvalidDirective } from './errors.ts'
import { compileTemplate, type Template } from './expression/expression.ts'
import type { Family } from './family.ts'
import { mapSetting } from './settings.ts'
import { isUrl } from './url.ts'

export interface ErrorDocument {
  kind: 'text' | 'path' | 'url'
  value: Template
  text: string
  source: Source
}

/** By status. Null restores the built-in page. */
export const errorDocuments = mapSetting<number, ErrorDocument | null>()

function kindOf(target: string): ErrorDocument['kind'] {
  if (target.includes(' ')) return 'text'
  if (target.startsWith('/')) return 'path'
  return isUrl(target) ? 'url' : 'text'
}

export const errorDocument: Family = {
  module: 'core',
  directives: [
    {
      name: 'ErrorDocument',
      ...anywhere('FileInfo'),
      syntax: 'status URL-path|URL|"text"|default',
      help: 'What to send with an error: a page of this site, a redirect or a message.',
      args: TWO,
      compile([code, target = ''], scope) {
        const status = parseCount(code)
        if (!STATUS_CODES[status]) throw new InvalidDirective(`${status} isn't an HTTP status.`)
        const kind = kindOf(target)
        if (status === 401 && kind === 'url') {
          scope.note(
            'no-effect',
            `${scope.text} has no effect: a redirect can't ask for a password.`,
          )
          return
        }
        const { settings, text, source } = scope
        const document = { kind, value: compileTemplate(target), text, source }
        settings.put(errorDocuments, status, target.toLowerCase() === 'default' ? null : document)
      },
    },
  ],
}
