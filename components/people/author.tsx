import { KeyRound } from 'lucide-react'
import { personBehind, type Credit } from '../../server/model/caller.ts'
import { Badge } from '../ui/badge.tsx'

/** Who did something. A token's name is free text, so it stands in a badge, after its owner. */
export function Author(credit: Credit) {
  return (
    <>
      <bdi>{personBehind(credit)}</bdi>
      {credit.token && (
        <>
          {' '}
          <Badge
            className="max-w-40 align-middle"
            title={`With the API token ${credit.token.name}`}
          >
            <KeyRound role="img" aria-label="with the token" className="size-3 shrink-0" />
            <bdi className="truncate">{credit.token.name}</bdi>
          </Badge>
        </>
      )}
    </>
  )
}
