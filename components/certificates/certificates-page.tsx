'use client'
import { LockKeyhole, Plus } from 'lucide-react'
import { useState } from 'react'
import type { Certificate } from '../../server/model/certificate.ts'
import { Button, ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { EmptyState } from '../ui/empty-state.tsx'
import { SearchInput } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { AuthorityCards } from './authority-cards.tsx'
import { CertificateRow } from './certificate-row.tsx'
import { NewCertificateDialog } from './new-certificate-dialog.tsx'
import { useCertificates } from './use-certificates.ts'

const needsCare = ({ state, lastAttempt }: Certificate) =>
  state === 'pending' ? Boolean(lastAttempt?.failure) : state !== 'valid'

function CertificateList({ all }: { all: Certificate[] }) {
  const [search, setSearch] = useState('')
  const word = search.trim().toLowerCase()
  const found = all
    .filter(({ id, names }) => [id, ...names].some((text) => text.toLowerCase().includes(word)))
    .toSorted((a, b) => Number(needsCare(b)) - Number(needsCare(a)) || a.id.localeCompare(b.id))
  const troubled = all.filter(needsCare).length
  const title =
    count(all.length, 'certificate') + (troubled > 0 ? `, ${troubled} in need of care` : '')
  const searchBox = (
    <SearchInput
      label="Search by name"
      placeholder="Search by name"
      value={search}
      onChange={({ target }) => setSearch(target.value)}
    />
  )
  return (
    <Card flush title={title} actions={searchBox}>
      {found.length === 0 && <p className="p-4 text-muted">No certificate has such a name.</p>}
      <ShowMore items={found} first={50}>
        {(shown) => (
          <ul aria-label="Certificates" className="divide-y">
            {shown.map((certificate) => (
              <CertificateRow key={certificate.id} certificate={certificate} />
            ))}
          </ul>
        )}
      </ShowMore>
    </Card>
  )
}

export function CertificatesPage() {
  const [adding, setAdding] = useState(false)
  const add = (
    <Button needs="editor" variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      New certificate
    </Button>
  )
  const none = (
    <EmptyState
      icon={LockKeyhole}
      title="No certificates yet"
      actions={<ButtonLink href="/sites/">Go to the sites</ButtonLink>}
    >
      Turn on HTTPS for a site, and its certificate appears here.
    </EmptyState>
  )
  return (
    <Page
      title="Certificates"
      description="Hostyard renews its own at two thirds of their lifetime, and watches the rest."
      actions={add}
    >
      <Loaded query={useCertificates()}>
        {(all) => (all.length > 0 ? <CertificateList all={all} /> : none)}
      </Loaded>
      <AuthorityCards />
      {adding && <NewCertificateDialog onClose={() => setAdding(false)} />}
    </Page>
  )
}
