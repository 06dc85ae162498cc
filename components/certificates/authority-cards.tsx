'use client'
import { useMutation } from '@tanstack/react-query'
import { Download } from 'lucide-react'
import { useState } from 'react'
import type { AuthorityStatus } from '../../server/model/certificate-authority.ts'
import { read } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { Copyable } from '../ui/copy.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { AuthorityDialog } from './authority-form.tsx'
import { When } from './certificate-state.tsx'
import { authorityRoute, useAuthority } from './use-certificates.ts'

/** It is sent as an attachment, so the page stays. */
const ROOT_URL = '/api/v1/local-authority/root'

function Chosen({ authority, dnsHook }: AuthorityStatus) {
  if (!authority) {
    return (
      <p className="text-muted">None is chosen, so nothing is ordered and none is contacted.</p>
    )
  }
  const { name, directoryUrl, termsUrl, acceptedAt, acceptedBy } = authority
  return (
    <div className="flex flex-col gap-1">
      <p className="font-medium wrap-anywhere">{name}</p>
      <Copyable text={directoryUrl} className="text-xs" />
      <p className="text-xs text-muted">
        {termsUrl ? (
          <a href={termsUrl} target="_blank" rel="noreferrer" className="underline">
            Terms
          </a>
        ) : (
          'Terms'
        )}{' '}
        accepted by {acceptedBy} on <When at={acceptedAt} />.{' '}
        {dnsHook ? (
          'Wildcards are proved through the DNS hook.'
        ) : (
          <>
            For wildcards, start Hostyard with <code>--dns-hook</code>.
          </>
        )}
      </p>
    </div>
  )
}

export function AuthorityCards() {
  const status = useAuthority()
  const [choosing, setChoosing] = useState(false)
  const forget = useMutation({
    meta: { changes: ['certificates'] },
    mutationFn: () => read(authorityRoute.$delete()),
  })
  const authority = status.data?.authority
  const actions = (
    <>
      {authority && (
        <ConfirmButton
          needs="admin"
          size="sm"
          variant="ghost"
          question={`Stop using ${authority.name}?`}
          consequence="Its certificates stay, but none is renewed until you choose an authority."
          onConfirm={() => forget.mutate()}
        >
          Stop using
        </ConfirmButton>
      )}
      <Button needs="admin" size="sm" onClick={() => setChoosing(true)}>
        {authority ? 'Change' : 'Choose an authority'}
      </Button>
    </>
  )
  const download = (
    <Button size="sm" icon={Download} onClick={() => location.assign(ROOT_URL)}>
      Download root
    </Button>
  )
  return (
    <div className="grid gap-4 lg:grid-cols-2">
      <Card title="ACME authority" actions={actions}>
        <Loaded query={status}>{(data) => <Chosen {...data} />}</Loaded>
      </Card>
      <Card title="Local authority" actions={download}>
        <p className="text-muted">
          It issues for <code>.test</code>, <code>.localhost</code> and LAN names. A device that
          trusts its root accepts any certificate that this server signs, so add it only to your
          own.
        </p>
      </Card>
      {choosing && <AuthorityDialog onClose={() => setChoosing(false)} />}
    </div>
  )
}
