'use client'
import { useState } from 'react'
import { isLocalName } from '../../server/model/certificate-names.ts'
import type { Certificate, NewCertificate } from '../../server/model/certificate.ts'
import { api, read } from '../api/client.ts'
import { useMay } from '../auth/only.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { AuthorityForm } from './authority-form.tsx'
import { NamesForm, type Naming } from './names-form.tsx'
import { UploadForm } from './upload-form.tsx'
import { planCertificate, useAuthority } from './use-certificates.ts'

const SOURCES = [
  { value: 'acme', label: 'Automatic' },
  { value: 'local', label: 'Local' },
  { value: 'upload', label: 'Upload' },
] as const

const DESCRIPTIONS = {
  acme: 'From an authority that browsers trust. Hostyard renews it.',
  local: "For .test, .localhost and LAN names. A device trusts it once it has Hostyard's root.",
  upload: 'One that you already have. You replace it before it expires.',
}

interface NewCertificateDialogProps {
  names?: string[]
  /** Given by a site's editor. The certificate is then only planned, until the edit is applied. */
  onAdded?: (certificate: Certificate) => void
  onClose: () => void
}

const add = (json: NewCertificate) => read(api.certificates.$post({ json }))

export function NewCertificateDialog({ names = [], onAdded, onClose }: NewCertificateDialogProps) {
  const isLocal = names.length > 0 && names.every(isLocalName)
  const [source, setSource] = useState<NewCertificate['source']>(isLocal ? 'local' : 'acme')
  const [hasUpload, setHasUpload] = useState(false)
  const status = useAuthority()
  const isAdmin = useMay()('admin')
  const onDone = (certificate: Certificate) => {
    onAdded?.(certificate)
    onClose()
  }
  function send({ challenge, ...naming }: Naming) {
    const wish =
      source === 'acme' ? { source, challenge, ...naming } : { source: 'local' as const, ...naming }
    return onAdded ? planCertificate({ ...wish, siteNames: names }) : add(wish)
  }
  function choose(next: NewCertificate['source']) {
    setSource(next)
    if (next === 'upload') setHasUpload(true)
  }
  const action = source === 'acme' ? 'Order certificate' : 'Issue certificate'
  return (
    <Dialog title="New certificate" description={DESCRIPTIONS[source]} onClose={onClose}>
      <Segmented label="Source" value={source} options={SOURCES} onChange={choose} />
      <Loaded query={status}>
        {({ authority }) => {
          if (source === 'upload') return null
          if (source === 'acme' && !authority) {
            if (!isAdmin) return <p>An admin must first choose who issues it.</p>
            return (
              <>
                <p>First choose who issues it. Hostyard contacts no authority until you do.</p>
                <AuthorityForm current={null} />
              </>
            )
          }
          return (
            <NamesForm
              source={source}
              initial={{ names, follow: true, challenge: 'auto' }}
              action={onAdded ? `${action} on Apply` : action}
              send={send}
              onDone={onDone}
            />
          )
        }}
      </Loaded>
      {/* What was pasted outlives a look at another source. */}
      {hasUpload && (
        <div hidden={source !== 'upload'}>
          <UploadForm send={(upload) => add({ source: 'upload', ...upload })} onDone={onDone} />
        </div>
      )}
    </Dialog>
  )
}
