import { Signpost } from 'lucide-react'
import { ButtonLink } from '../components/ui/button.tsx'
import { EmptyState } from '../components/ui/empty-state.tsx'
import { Page } from '../components/ui/page.tsx'

export default function NotFound() {
  return (
    <Page title="Not found">
      <EmptyState
        icon={Signpost}
        title="The dashboard has no such page"
        actions={<ButtonLink href="/">Go to the map</ButtonLink>}
      >
        This port serves the dashboard. Your sites answer on their own listeners.
      </EmptyState>
    </Page>
  )
}
