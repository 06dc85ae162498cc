'use client'
import { Sessions } from '../account/sessions.tsx'
import { Page } from '../ui/page.tsx'
import { EditorFolders } from './editor-folders.tsx'
import { Users } from './users.tsx'

export function PeoplePage() {
  return (
    <Page title="People" description="Who may sign in, and what they may do.">
      <Users />
      <EditorFolders />
      <Sessions />
    </Page>
  )
}
