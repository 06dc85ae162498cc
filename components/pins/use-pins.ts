import { keepPreviousData, useQuery } from '@tanstack/react-query'
import { api, read } from '../api/client.ts'

/** Each pin, and whether it holds in the stored config or with a draft's edits. */
export function usePins(draftId?: string) {
  return useQuery({
    queryKey: ['pins', draftId],
    queryFn: async () => {
      const { items } = draftId
        ? await read(api.pins.test.$post({ json: { draftId } }))
        : await read(api.pins.$get())
      return items
    },
    placeholderData: keepPreviousData,
  })
}
