import type { PreviewRequest } from '../../server/model/preview.ts'
import type { Source } from '../../server/model/source.ts'

/** A page's URL with the parameters that have a value. */
export function href(page: string, parameters: Record<string, string | null | undefined>): string {
  const query = new URLSearchParams()
  for (const [name, value] of Object.entries(parameters)) if (value) query.set(name, value)
  return query.size > 0 ? `${page}?${query.toString()}` : page
}

export function siteHref(id: string): string {
  return href('/sites/edit/', { id })
}

/** The editor's URL for a place in the config. It opens with that field or directive in focus. */
export function sourceHref({ vhostId, field, path }: Source): string {
  const page = vhostId === null ? '/server/' : '/sites/edit/'
  return href(page, { id: vhostId, field, path: field ? null : path?.join('.') })
}

export function previewHref(request: PreviewRequest, draftId?: string): string {
  const { ip, port, host, target, method, client, headers, scheme, sni } = request
  return href('/preview/', {
    ip,
    port: String(port),
    host,
    noHost: host === null ? '1' : null,
    target,
    method,
    client,
    headers: headers && JSON.stringify(headers),
    scheme,
    sni,
    clientCertificate: request.clientCertificate ? '1' : null,
    draftId,
  })
}
