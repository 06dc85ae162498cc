import { Notice } from '../ui/notice.tsx'

/** What a review or a search for findings had no time for. */
export function UntriedNotice({ untried }: { untried: string[] }) {
  if (untried.length === 0) return null
  return (
    <Notice title="Not everything was tried">
      <ul>
        {untried.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </Notice>
  )
}
