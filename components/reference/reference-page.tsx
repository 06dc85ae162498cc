'use client'
import { useQuery } from '@tanstack/react-query'
import { KeyRound, SearchX } from 'lucide-react'
import { useState } from 'react'
import { ButtonLink } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { EmptyState } from '../ui/empty-state.tsx'
import { SearchInput } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { groupsOf, type ApiDocument } from './document.ts'
import { OperationRow } from './operation-row.tsx'
import { NamedSchemas } from './schema-fields.tsx'

async function fetchDocument(): Promise<ApiDocument> {
  const response = await fetch('/api/v1/openapi.json')
  if (!response.ok)
    throw new Error(`Can't load the reference: Hostyard answered ${response.status}.`)
  return (await response.json()) as ApiDocument
}

function Groups({ document, search }: { document: ApiDocument; search: string }) {
  const groups = groupsOf(document, search)
  return (
    <NamedSchemas value={document.components.schemas ?? {}}>
      {groups.length === 0 && (
        <EmptyState icon={SearchX} title="No route matches">
          Try fewer words, or a part of a path.
        </EmptyState>
      )}
      {groups.map(({ name, operations }) => (
        <Card key={name} title={name} flush>
          <ul className="divide-y">
            {operations.map((operation) => (
              <OperationRow key={operation.operationId} operation={operation} />
            ))}
          </ul>
        </Card>
      ))}
    </NamedSchemas>
  )
}

export function ReferencePage() {
  const [query, setQuery] = useQueryString()
  const [typing, setTyping] = useState<string | null>(null)
  const search = typing ?? query.get('search') ?? ''
  const document = useQuery({ queryKey: ['openapi'], queryFn: fetchDocument, staleTime: 'static' })
  return (
    <Page
      title="API reference"
      description="Every route under /api/v1, with the least role that may call it."
      actions={
        <ButtonLink icon={KeyRound} href="/account/">
          Get a token
        </ButtonLink>
      }
    >
      <SearchInput
        label="Search routes"
        placeholder="Search methods, paths and summaries"
        value={search}
        onBlur={() => setTyping(null)}
        onChange={({ target }) => {
          setTyping(target.value)
          setQuery({ search: target.value })
        }}
      />
      <Loaded query={document}>{(data) => <Groups document={data} search={search} />}</Loaded>
    </Page>
  )
}
