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

/** Takes edits out of a draft. A draft that is left empty is discarded. */
export async function withoutEdits(draft: Draft, picks: (edit: Edit, index: number) => boolean) {
  const edits = draft.edits.filter((edit, index) => !picks(edit, index))
  const param = { id: draft.id }
  if (edits.length === draft.edits.length) return
  if (edits.length === 0) await read(api.drafts[':id'].$delete({ param }))
  else await read(api.drafts[':id'].$patch({ param, json: { edits } }))
}

interface Addition {
  edits: Edit[]
  supersedes?: (edit: Edit) => boolean
}

export function useAddToDraft() {
  const name = useSession().data?.name
  const client = useQueryClient()
  return useMutation({
    mutationFn: async ({ edits, supersedes }: Addition) => {
      const draft = (await listDrafts()).find(({ author, token }) => author === name && !token)
      if (!draft) return read(api.drafts.$post({ json: { edits } }))
      const param = { id: draft.id }
      if (!supersedes) return read(api.drafts[':id'].edits.$post({ param, json: { edits } }))
      const kept = draft.edits.filter((edit) => !supersedes(edit))
      return read(api.drafts[':id'].$patch({ param, json: { edits: [...kept, ...edits] } }))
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
