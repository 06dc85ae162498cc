import { keepPreviousData, useQuery } from '@tanstack/react-query'
import type { VhostFields } from '../../server/model/config.ts'
import type { Directive } from '../../server/model/directive.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { printDirectives } from '../../server/syntax/print.ts'
import { api, read } from '../api/client.ts'
import type { Subject } from './unsaved.ts'

/** A site is printed as if enabled. Of the main server's text, only the directives are editable. */
export function useSubjectText({ kind }: Subject, fields: VhostFields, part: 'whole' | 'editable') {
  return useQuery({
    queryKey: ['subject-text', kind, fields, part],
    queryFn: async () => {
      const { serverName, documentRoot, directives } = fields
      if (kind === 'main' && part === 'editable') return printDirectives(directives)
      const json =
        kind === 'main'
          ? { main: { serverName, documentRoot, directives } }
          : { vhost: { ...fields, enabled: true } }
      return (await read(api.text.render.$post({ json }))).text
    },
    placeholderData: keepPreviousData,
    gcTime: 0,
  })
}

function withoutLines({ name, args, children, comment }: Directive): Directive {
  return { name, args, children: children?.map(withoutLines), comment }
}

/** The fields that such a text sets. */
export async function readSubjectText(
  { kind }: Subject,
  text: string,
): Promise<Partial<VhostFields>> {
  if (kind === 'main') return { directives: parseDirectives(text).map(withoutLines) }
  const { enabled, ...fields } = (await read(api.text.parse.$post({ json: { text } }))).vhost
  return fields
}
