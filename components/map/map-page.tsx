'use client'
import { Grid3x3, Network, Plus } from 'lucide-react'
import { DraftSwitch, useDraftId } from '../answer/draft-switch.tsx'
import { MatrixView } from '../matrix/matrix-view.tsx'
import { ButtonLink } from '../ui/button.tsx'
import { Page } from '../ui/page.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { MapView } from './map-view.tsx'

const views = [
  { value: 'map', label: 'Map', icon: Network },
  { value: 'matrix', label: 'Matrix', icon: Grid3x3 },
] as const

const descriptions = {
  map: 'The address picks a group of sites, and the name picks the first match in it.',
  matrix: 'Which site answers each name, on each IP and port. A cell opens its trace.',
}

export function MapPage() {
  const [query, setQuery] = useQueryString()
  const draftId = useDraftId()
  const view = query.get('view') === 'matrix' ? 'matrix' : 'map'
  const actions = (
    <>
      <DraftSwitch />
      <Segmented
        label="View"
        value={view}
        options={views}
        onChange={(next) => setQuery({ view: next === 'map' ? null : next, page: null })}
      />
      <ButtonLink variant="primary" icon={Plus} href="/sites/new/">
        New site
      </ButtonLink>
    </>
  )
  return (
    <Page title="Map" description={descriptions[view]} actions={actions}>
      {view === 'map' ? <MapView draftId={draftId} /> : <MatrixView draftId={draftId} />}
    </Page>
  )
}
