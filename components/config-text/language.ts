import {
  HighlightStyle,
  StreamLanguage,
  indentUnit,
  syntaxHighlighting,
} from '@codemirror/language'
import { tags } from '@lezer/highlight'
import { INDENT } from '../../server/syntax/print.ts'
import { tokenize } from './tokenize.ts'

const tokenTable = {
  comment: tags.comment,
  section: tags.tagName,
  name: tags.keyword,
  string: tags.string,
  variable: tags.variableName,
}

const language = StreamLanguage.define({
  languageData: { commentTokens: { line: '#' } },
  tokenTable,
  token(stream) {
    let end = 0
    for (const { kind, text } of tokenize(stream.string)) {
      end += text.length
      if (end <= stream.pos) continue
      stream.pos = end
      return kind
    }
    stream.skipToEnd()
    return null
  },
})

const colours = HighlightStyle.define(
  Object.entries(tokenTable).map(([kind, tag]) => ({ tag, class: `token-${kind}` })),
)

export const apacheLanguage = [language, syntaxHighlighting(colours), indentUnit.of(INDENT)]
