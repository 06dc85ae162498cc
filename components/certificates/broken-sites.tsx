import { problemOf } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'

export function breaksSites(error: unknown): boolean {
  return problemOf(error)?.code === 'breaks-sites'
}

/** The sites that a refused change would leave uncovered, and the way to make it all the same. */
export function BrokenSites({ error, onForce }: { error: unknown; onForce: () => void }) {
  if (!breaksSites(error)) return null
  const force = (
    <Button size="sm" variant="danger" onClick={onForce}>
      Change it anyway
    </Button>
  )
  return (
    <Notice tone="danger" title="Nothing was changed" actions={force}>
      <ul className="max-h-40 overflow-y-auto">
        {problemOf(error)?.errors?.map(({ message }, index) => (
          <li key={index}>{message}</li>
        ))}
      </ul>
    </Notice>
  )
}
