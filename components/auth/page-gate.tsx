'use client'
import { ShieldAlert } from 'lucide-react'
import { usePathname } from 'next/navigation'
import type { ReactNode } from 'react'
import { aRole } from '../../server/model/role.ts'
import { ButtonLink } from '../ui/button.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { Page } from '../ui/page.tsx'
import { useMay } from './only.tsx'
import { roleForPage } from './page-roles.ts'

export function PageGate({ children }: { children: ReactNode }) {
  const needed = roleForPage(usePathname())
  if (useMay()(needed)) return children
  const home = <ButtonLink href="/">Go to the map</ButtonLink>
  return (
    <Page title="Not for your role">
      <EmptyState icon={ShieldAlert} title={`This page needs ${aRole(needed)}`} actions={home}>
        An admin can change your role.
      </EmptyState>
    </Page>
  )
}
