'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { Download } from 'lucide-react'
import { backupName } from '../../server/model/backup.ts'
import { formatBytes } from '../../server/model/byte-size.ts'
import { api, read } from '../api/client.ts'
import { useStatus } from '../api/queries.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Copyable } from '../ui/copy.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { Time } from '../ui/time.tsx'

const SAVE_LIMIT_MS = 60_000

const shellWord = (text: string) =>
  /^[\w/.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`

async function download(): Promise<void> {
  const response = await api.backup.$get()
  if (!response.ok) await read(Promise.resolve(response))
  const href = URL.createObjectURL(await response.blob())
  Object.assign(document.createElement('a'), { href, download: backupName() }).click()
  setTimeout(() => URL.revokeObjectURL(href), SAVE_LIMIT_MS)
}

function DailyBackups() {
  const query = useQuery({
    queryKey: ['backups'],
    queryFn: () => read(api.backups.$get()),
    refetchInterval: 10_000,
  })
  return (
    <Card
      title="Daily backups"
      description="Hostyard keeps the last seven. They share the database's disk, so copy one elsewhere too."
    >
      <Loaded query={query}>
        {({ items, failure }) => (
          <div className="flex flex-col gap-2">
            {failure && <Notice tone="danger">{failure}</Notice>}
            {!failure && items.length === 0 && (
              <p className="text-muted">
                None yet. The first is taken a few seconds after a start.
              </p>
            )}
            {items.map(({ file, createdAt, size }) => (
              <div key={file} className="grid gap-x-4 sm:grid-cols-[7rem_5rem_minmax(0,1fr)]">
                <Time at={createdAt} />
                <span className="text-muted">{formatBytes(size)}</span>
                <Copyable text={file} />
              </div>
            ))}
          </div>
        )}
      </Loaded>
    </Card>
  )
}

export function BackupPage() {
  const { mutate, isPending } = useMutation({
    meta: { changes: [] },
    mutationFn: download,
  })
  const data = shellWord(useStatus().data?.dataDir ?? 'DIR')
  const button = (
    <Button variant="primary" icon={Download} busy={isPending} onClick={() => mutate()}>
      Download a backup
    </Button>
  )
  return (
    <Page
      title="Backup"
      description="One file, made while the sites keep serving."
      actions={button}
    >
      <Notice tone="warning">
        A backup holds private keys and password hashes, unencrypted. Keep it as safe as this
        server.
      </Notice>
      <DailyBackups />
      <Card title="What it holds">
        The config and its history, drafts, pins, users, tokens, the audit log, and the password
        files and certificates that Hostyard keeps. It holds no logs, no cache and none of the files
        that your sites serve.
      </Card>
      <Card title="On the command line">
        <dl className="grid gap-x-6 gap-y-2 sm:grid-cols-[auto_minmax(0,1fr)]">
          <dt className="text-muted">Back up, as from cron</dt>
          <dd>
            <Copyable text={`hostyard backup /var/backups/ --data ${data}`} />
          </dd>
          <dt className="text-muted">Restore, with Hostyard stopped</dt>
          <dd>
            <Copyable text={`hostyard restore FILE --data ${data}`} />
          </dd>
        </dl>
      </Card>
    </Page>
  )
}
