import { keepPreviousData, useQuery } from '@tanstack/react-query'
import type { VhostFields } from '../../server/model/config.ts'
import type { Directive } from '../../server/model/directive.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { printDirectives } from '../../server/syntax/print.ts'
import { api, read } from '../api/client.ts'
import type { Subject } from './unsaved.ts'

/** A site's whole `<VirtualHost>`, shown as if enabled, or the main server's directives. */
export function useSubjectText({ kind }: Subject, fields: VhostFields) {
  return useQuery({
    queryKey: ['subject-text', kind, fields],
    queryFn: async () => {
      if (kind === 'main') return printDirectives(fields.directives)
      const json = { vhost: { ...fields, enabled: true } }
      return (await read(api.text.render.$post({ json }))).text
    },
    placeholderData: keepPreviousData,
    staleTime: 'static',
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
