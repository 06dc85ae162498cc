'use client'
import { Download, Pencil, Upload } from 'lucide-react'
import { useMemo } from 'react'
import { CodeEditor } from '../config-text/code-editor.tsx'
import { Button, ButtonLink } from '../ui/button.tsx'
import { CopyButton } from '../ui/copy.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { useExport } from './use-export.ts'

function download(text: string) {
  const link = document.createElement('a')
  link.href = URL.createObjectURL(new Blob([text], { type: 'text/plain' }))
  link.download = 'hostyard.conf'
  link.click()
  URL.revokeObjectURL(link.href)
}

export function ConfigPage() {
  const exported = useExport()
  const [query] = useQueryString()
  const line = Math.floor(Number(query.get('line')))
  const jump = useMemo(() => (line > 0 ? { line } : null), [line])
  const text = exported.data?.text
  const actions = (
    <>
      {text !== undefined && (
        <>
          <CopyButton text={text} />
          <Button icon={Download} onClick={() => download(text)}>
            Download
          </Button>
        </>
      )}
      <ButtonLink icon={Pencil} href="/config/edit/">
        Edit
      </ButtonLink>
      <ButtonLink variant="primary" icon={Upload} href="/config/import/">
        Import
      </ButtonLink>
    </>
  )
  return (
    <Page
      title="Config"
      description="The whole server as text that Apache 2.4 can run."
      actions={actions}
    >
      <Loaded query={exported}>
        {({ text }) => (
          <CodeEditor
            label="Exported config"
            value={text}
            jump={jump}
            className="h-[max(20rem,100dvh-12rem)]"
          />
        )}
      </Loaded>
    </Page>
  )
}
