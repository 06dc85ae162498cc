'use client'
import { Button } from '../components/ui/button.tsx'
import { Notice } from '../components/ui/notice.tsx'
import { Page } from '../components/ui/page.tsx'

export default function PageError({ error }: { error: Error }) {
  return (
    <Page title="This page failed" description="Your sites are not affected.">
      <Notice tone="danger" actions={<Button onClick={() => location.reload()}>Reload</Button>}>
        {error.message}
      </Notice>
    </Page>
  )
}
