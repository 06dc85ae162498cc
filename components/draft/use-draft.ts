import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query'
import { toast } from 'sonner'
import type { Draft } from '../../server/model/draft.ts'
import type { Edit } from '../../server/model/edit.ts'
import { api, read } from '../api/client.ts'
import { useSession } from '../api/queries.ts'

const listDrafts = async () => (await read(api.drafts.$get())).items

export function useDrafts() {
  return useQuery({ queryKey: ['drafts'], queryFn: listDrafts })
}

/** The draft that "Add to draft" adds to: the one that this person edited last. */
export function useOwnDraft(): Draft | undefined {
  const name = useSession().data?.name
  return useDrafts().data?.find(({ author, token }) => author === name && !token)
}

/** The edit by which a draft adds this vhost, if it does. */
export function creationOf({ edits }: Draft, vhostId: string | null) {
  return edits.filter((edit) => edit.kind === 'create').find(({ id }) => id === vhostId)
}

/** A draft that is left empty is discarded. */
export async function removeFromDraft({ id, edits }: Pick<Draft, 'id' | 'edits'>) {
  await read(api.drafts[':id'].remove.$post({ param: { id }, json: { edits } }))
}

export function useAddToDraft() {
  const name = useSession().data?.name
  const client = useQueryClient()
  return useMutation({
    meta: { changes: ['drafts'] },
    mutationFn: async (edits: Edit[]) => {
      const draft = (await listDrafts()).find(({ author, token }) => author === name && !token)
      if (!draft) return read(api.drafts.$post({ json: { edits } }))
      const json = { edits, join: true }
      return read(api.drafts[':id'].edits.$post({ param: { id: draft.id }, json }))
    },
    onSuccess: (draft) => {
      // At once, so that no second edit is worked out from the draft as it was.
      client.setQueryData<Draft[]>(['drafts'], (all = []) => [
        draft,
        ...all.filter(({ id }) => id !== draft.id),
      ])
      toast.success('Added to your draft')
    },
  })
}
