'use client'
import { useQuery } from '@tanstack/react-query'
import { useEffect, useEffectEvent } from 'react'
import { formatAddress, parseVhostAddress } from '../../server/model/address.ts'
import type { Edit } from '../../server/model/edit.ts'
import { api, read } from '../api/client.ts'
import { useEditor } from '../editor/editor-context.ts'
import { Checkbox } from '../ui/toggle.tsx'

/** The other site that stands first on an address, and so answers the names that no site has. */
function useRival(address: string, id: string | null) {
  const parsed = parseVhostAddress(address.trim())
  const query = { address: parsed ? formatAddress(parsed) : '', enabled: 'true', limit: '1' }
  const { data } = useQuery({
    queryKey: ['vhosts', query],
    queryFn: () => read(api.vhosts.$get({ query })),
    enabled: parsed !== null,
  })
  return data?.items.find((first) => first.id !== id)
}

/** Puts the site first on its address. `_default_` alone is only another way to write `*`. */
export function DefaultSiteField() {
  const { subject, fields, extra, update } = useEditor()
  const { id } = subject
  const typedDefault = fields.addresses.find((one) => /^\s*_default_/i.test(one))
  const rival = useRival(typedDefault ?? fields.addresses[0] ?? '', id)
  const isOwn = (edit: Edit) => edit.kind === 'move' && edit.id === id
  const choose = (first: boolean) =>
    update(({ extra }) => ({
      extra: [
        ...extra.filter((edit) => !isOwn(edit)),
        ...(first && rival && id !== null ? [{ kind: 'move', id, before: rival.id } as const] : []),
      ],
    }))
  const checked = extra.some((edit) => isOwn(edit) && 'before' in edit && edit.before === rival?.id)
  const meant = typedDefault !== undefined && rival?.id
  const takeFirstPlace = useEffectEvent(() => choose(true))
  useEffect(() => {
    if (meant) takeFirstPlace()
  }, [meant])
  if (!rival || (subject.kind !== 'new' && !meant)) return null
  return (
    <Checkbox checked={checked} onChange={choose} className="wrap-anywhere">
      Also answer the names that no site has, in place of <code>{rival.label}</code>
    </Checkbox>
  )
}
