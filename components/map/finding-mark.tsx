import { TriangleAlert } from 'lucide-react'
import Link from 'next/link'
import { useContext } from 'react'
import type { Source } from '../../server/model/source.ts'
import { severityTones } from '../finding-list/severity.tsx'
import { href } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { count } from '../ui/count.ts'
import { MapContext } from './map-context.ts'

interface FindingMarkProps {
  label: string
  picks: (source: Source) => boolean
}

export function FindingMark({ label, picks }: FindingMarkProps) {
  const { findings, draftId } = useContext(MapContext)
  const own = findings.filter(({ source }) => picks(source))
  const [gravest] = own
  if (!gravest) return null
  return (
    <Link
      href={
        draftId
          ? href('/draft/', { id: draftId })
          : href('/findings/', { vhost: gravest.source.vhostId })
      }
      prefetch={false}
      aria-label={`${count(own.length, 'finding')} on ${label}`}
      title={own.map(({ message }) => message).join('\n')}
      className="flex h-6 items-center rounded-full"
    >
      <Badge tone={severityTones[gravest.severity]} className="gap-1! px-1.5!">
        <TriangleAlert className="size-3" />
        {own.length}
      </Badge>
    </Link>
  )
}
