'use client'
import { useMutation } from '@tanstack/react-query'
import { Pencil, RefreshCw, Trash2, Upload } from 'lucide-react'
import { useState } from 'react'
import type { Certificate } from '../../server/model/certificate.ts'
import { sitesInWords } from '../../server/model/file-change.ts'
import { read } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { NamesForm } from './names-form.tsx'
import { UploadForm } from './upload-form.tsx'
import { certificateRoute } from './use-certificates.ts'

export function CertificateActions({ certificate }: { certificate: Certificate }) {
  const { id, source, state, names, follow, challenge, sites, dashboard } = certificate
  const [editing, setEditing] = useState(false)
  const close = () => setEditing(false)
  const param = { id: encodeURIComponent(id) }
  const renew = useMutation({
    meta: { changes: ['certificates'] },
    mutationFn: () => read(certificateRoute.renew.$post({ param, query: {} })),
  })
  const remove = useMutation({
    meta: { changes: ['certificates'] },
    mutationFn: () => read(certificateRoute.$delete({ param })),
  })
  if (source === 'file') return null
  const isUpload = source === 'upload'
  return (
    <div className="flex flex-wrap gap-1">
      {!isUpload && state !== 'needs-authority' && (
        <Button
          needs="editor"
          size="sm"
          icon={RefreshCw}
          busy={renew.isPending || state === 'pending'}
          onClick={() => renew.mutate()}
        >
          Renew now
        </Button>
      )}
      <Button
        needs="editor"
        size="sm"
        variant={isUpload ? 'secondary' : 'ghost'}
        icon={isUpload ? Upload : Pencil}
        onClick={() => setEditing(true)}
      >
        {isUpload ? 'Replace' : 'Edit names'}
      </Button>
      {sites.length === 0 && !dashboard && (
        <ConfirmButton
          needs="editor"
          size="sm"
          variant="ghost"
          icon={Trash2}
          question={`Delete ${id}?`}
          consequence="Its key is deleted too, and no rollback brings it back."
          onConfirm={() => remove.mutate()}
        >
          Delete
        </ConfirmButton>
      )}
      {editing && (
        <Dialog
          title={isUpload ? `Replace ${id}` : `Names of ${id}`}
          description={
            sites.length > 0
              ? `The new certificate goes live on ${sitesInWords(sites)} with no edit. It can be undone.`
              : 'No site uses it yet.'
          }
          onClose={close}
        >
          {isUpload ? (
            <UploadForm
              send={(json, force) =>
                read(certificateRoute.$put({ param, query: { force: String(force) }, json }))
              }
              onDone={close}
            />
          ) : (
            <NamesForm
              source={source}
              initial={{ names, follow, challenge }}
              action="Save names"
              send={(json, force) =>
                read(certificateRoute.$patch({ param, query: { force: String(force) }, json }))
              }
              onDone={close}
            />
          )}
        </Dialog>
      )}
    </div>
  )
}
