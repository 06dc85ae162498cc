import { STATUS_CODES } from 'node:http'
import type { Source } from '../model/source.ts'
import { anywhere, parseCount, TWO } from './definition.ts'
import { InvalidDirective } from './errors.ts'
import { compileTemplate, type Template } from './expression/expression.ts'
import type { Family } from './family.ts'
import { mapSetting } from './settings.ts'
import { escapeHtml, isUrl } from './url.ts'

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

const STYLE =
  ':root{color-scheme:light dark}body{font:15px/1.5 system-ui,sans-serif;max-width:52rem;' +
  'margin:3rem auto;padding:0 1rem}h1{font-size:1.4rem;overflow-wrap:anywhere}' +
  'table{width:100%;border-collapse:collapse}th,td{padding:.35rem .5rem;text-align:left;' +
  'border-bottom:1px solid #8884}td{overflow-wrap:anywhere}td+td{white-space:nowrap}'

/** A page that the server writes itself. `title` is text, and `body` is HTML. */
export function htmlPage(title: string, body: string): string {
  const heading = escapeHtml(title)
  return (
    '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">' +
    `<meta name="viewport" content="width=device-width"><title>${heading}</title>` +
    `<style>${STYLE}</style></head>\n<body><h1>${heading}</h1>\n${body}\n</body></html>\n`
  )
}
