'use client'
import { useQuery } from '@tanstack/react-query'
import { withVhostDefaults } from '../../server/model/defaults.ts'
import { api, read } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { useDrafts } from '../draft/use-draft.ts'
import { Editor } from '../editor/editor.tsx'
import { FolderField, NameField } from '../editor/text-fields.tsx'
import type { Subject } from '../editor/unsaved.ts'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { Listeners } from './listeners.tsx'

function MainServer() {
  const drafts = useDrafts()
  const main = useQuery({
    queryKey: ['main'],
    queryFn: async (): Promise<Subject> => {
      const { revision, ...fields } = await read(api.main.$get())
      return {
        kind: 'main',
        id: null,
        revision,
        stored: withVhostDefaults({ ...fields, addresses: [] }),
      }
    },
  })
  return (
    <>
      <div className="mt-4">
        <h2 className="text-lg font-semibold tracking-tight">Main server</h2>
        <p className="text-muted">
          It answers where no site has the address, and every site inherits its settings.
        </p>
      </div>
      <Loaded query={drafts.isPending ? { ...main, data: undefined } : main}>
        {(subject) => (
          <Editor subject={subject} storageKey="main">
            <Card>
              <div className="grid gap-4 sm:grid-cols-2">
                <NameField hint="Optional. A nameless site on * takes it." />
                <FolderField hint="Optional. With none, it answers 404." />
              </div>
            </Card>
          </Editor>
        )}
      </Loaded>
    </>
  )
}

export function ServerPage() {
  const status = useStatus()
  const { version, workers } = status.data ?? {}
  return (
    <Page
      title="Server"
      description={version && `Hostyard ${version}, with ${count(workers ?? 0, 'worker')}.`}
    >
      <Loaded query={status}>
        {(status) => (
          <>
            <Listeners status={status} />
            <MainServer />
          </>
        )}
      </Loaded>
    </Page>
  )
}
