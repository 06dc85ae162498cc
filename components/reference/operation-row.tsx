'use client'
import type { ReactNode } from 'react'
import { formatBytes } from '../../server/model/byte-size.ts'
import { Badge } from '../ui/badge.tsx'
import { CopyButton } from '../ui/copy.tsx'
import { useQueryString } from '../ui/use-query-string.ts'
import { curlLine, type Operation } from './document.ts'
import { SchemaField, SchemaFields } from './schema-fields.tsx'

function Part({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div>
      <h3 className="mb-1 font-medium">{title}</h3>
      {children}
    </div>
  )
}

function Particulars({ operation }: { operation: Operation }) {
  const { parameters = [], requestBody, responses } = operation
  const curl = curlLine(operation, location.origin)
  const most = formatBytes(operation['x-largest-body'])
  return (
    <div className="flex flex-col gap-4 border-t bg-canvas p-4">
      <div className="flex items-start gap-3 rounded-md border bg-surface p-2 pl-3">
        <code className="min-w-0 flex-1 self-center text-xs wrap-anywhere">{curl}</code>
        <CopyButton size="sm" text={curl} />
      </div>
      {parameters.length > 0 && (
        <Part title="Parameters">
          {parameters.map((one) => (
            <SchemaField key={one.name} {...one} name={`${one.name} (${one.in})`} />
          ))}
        </Part>
      )}
      {Object.entries(requestBody?.content ?? {}).map(([type, { schema = {} }]) => (
        <Part key={type} title={`Body: ${type}, up to ${most}`}>
          <SchemaFields schema={schema} />
        </Part>
      ))}
      <Part title="Responses">
        {Object.entries(responses).map(([status, { description, content = {} }]) => {
          const [type = '', { schema = { type: 'empty' } } = {}] = Object.entries(content)[0] ?? []
          return (
            <SchemaField
              key={status}
              name={`${status} ${type}`}
              schema={{ ...schema, description }}
            />
          )
        })}
      </Part>
    </div>
  )
}

export function OperationRow({ operation }: { operation: Operation }) {
  const { operationId, method, path, summary } = operation
  const [query, setQuery] = useQueryString()
  const open = query.get('route') === operationId
  return (
    <li>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setQuery({ route: open ? null : operationId })}
        className="flex w-full items-start gap-3 px-4 py-2.5 text-left -outline-offset-2 hover:bg-canvas"
      >
        <Badge
          tone={method === 'GET' ? 'success' : method === 'DELETE' ? 'danger' : 'accent'}
          className="w-15 justify-center"
        >
          {method}
        </Badge>
        <span className="flex min-w-0 flex-1 gap-x-4 max-lg:flex-col">
          <code className="shrink-0 wrap-anywhere lg:w-72">{path.replace('/api/v1', '')}</code>
          <span className="text-muted">{summary}</span>
        </span>
        <Badge title="The least role that may call it" className="capitalize">
          {operation['x-role']}
        </Badge>
      </button>
      {open && <Particulars operation={operation} />}
    </li>
  )
}
