'use client'
import { useQuery } from '@tanstack/react-query'
import { useRouter } from 'next/navigation'
import { api, read } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { useEditor } from '../editor/editor-context.ts'
import { useReview } from '../review/use-review.ts'
import { siteHref } from '../shell/links.ts'
import { Button } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'

/** Offers to make one site of a vhost and its twin on the other scheme. */
export function MergeOffer({ id }: { id: string }) {
  const [router, review, { dirty }] = [useRouter(), useReview(), useEditor()]
  const revision = useStatus().data?.revision
  const { data: merge } = useQuery({
    queryKey: ['https-merge', id, revision],
    queryFn: async () => (await read(api.vhosts[':id'].https.$get({ param: { id } }))).merge,
    enabled: revision !== undefined,
    retry: false,
  })
  if (!merge) return null
  const { summary, edits, keptId, twin, dropped } = merge
  const onApplied = () => keptId !== id && router.push(siteHref(keptId))
  const action = (
    <Button
      size="sm"
      disabled={dirty}
      onClick={() => review({ title: summary, message: summary, edits, onApplied })}
    >
      Merge into one site
    </Button>
  )
  return (
    <Notice tone="accent" actions={action}>
      A second vhost serves <code>{twin.label}</code> over {keptId === id ? 'plain HTTP' : 'HTTPS'}.
      As one site, the two can&apos;t drift apart.
      {dropped.length > 0 && ` Merging drops what only the plain one has: ${dropped.join(', ')}.`}
      {dirty && ' Apply or discard your edits first.'}
    </Notice>
  )
}
