'use client'
import { useQuery } from '@tanstack/react-query'
import { MoveRight, Signpost } from 'lucide-react'
import { api, read } from '../api/client.ts'
import { ButtonLink } from '../ui/button.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Page } from '../ui/page.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { Gallery } from './gallery.tsx'
import { TemplateForm } from './template-form.tsx'

export function TemplatesPage() {
  const [query] = useQueryString()
  const id = query.get('id')
  const templates = useQuery({
    queryKey: ['templates'],
    queryFn: async () => (await read(api.templates.$get())).items,
  })
  const chosen = templates.data?.find((template) => template.id === id)
  if (chosen) {
    return (
      <Page
        title={chosen.title}
        description={chosen.when}
        back={{ href: '/templates/', label: 'Templates' }}
      >
        <TemplateForm key={id} template={chosen} />
      </Page>
    )
  }
  const guides = (
    <>
      <ButtonLink icon={MoveRight} href="/migrate/">
        Move a site to its own IP
      </ButtonLink>
      <ButtonLink icon={Signpost} href="/server-path/">
        ServerPath helper
      </ButtonLink>
    </>
  )
  return (
    <Page
      title="Templates"
      description="Setups that work at once. Fill in your own names, review, and apply."
      actions={guides}
    >
      {id && templates.data && <Notice tone="warning">No template has the id {id}.</Notice>}
      <Loaded query={templates}>{(items) => <Gallery templates={items} />}</Loaded>
    </Page>
  )
}
