import Link from 'next/link'
import type { Template } from '../../server/model/template.ts'
import { href } from '../shell/links.ts'
import { LaneDiagram } from './lane-diagram.tsx'
import { valuesOf } from './values.ts'

const shelves = [
  { category: 'everyday', title: 'Everyday' },
  { category: 'classic', title: 'The twelve classic setups' },
]

function TemplateCard({ template }: { template: Template }) {
  const { id, title, when, diagram } = template
  return (
    <li className="relative row-span-2 grid grid-cols-1 grid-rows-subgrid gap-0 overflow-clip rounded-lg border bg-surface shadow-xs outline-offset-1 outline-accent hover:border-line-strong has-focus-visible:outline-2">
      <div className="border-b px-4 py-3">
        <h3 className="text-base font-semibold">
          <Link
            href={href('/templates/', { id })}
            prefetch={false}
            className="outline-none after:absolute after:inset-0 after:z-10"
          >
            {title}
          </Link>
        </h3>
        <p className="text-muted">{when}</p>
      </div>
      <LaneDiagram lanes={diagram} values={valuesOf(template)} />
    </li>
  )
}

export function Gallery({ templates }: { templates: Template[] }) {
  return shelves.map(({ category, title }) => (
    <section key={category} aria-label={title} className="mb-4">
      <h2 className="mb-2 font-medium text-muted">{title}</h2>
      <ul className="grid grid-cols-1 gap-4 lg:grid-cols-2">
        {templates
          .filter((template) => template.category === category)
          .map((template) => (
            <TemplateCard key={template.id} template={template} />
          ))}
      </ul>
    </section>
  ))
}
