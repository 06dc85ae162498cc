'use client'
import { createContext, useContext, useState } from 'react'
import type { Schema } from './document.ts'

export const NamedSchemas = createContext<Record<string, Schema>>({})

const nameOf = (reference: string) => reference.slice(reference.lastIndexOf('/') + 1)
const partsOf = ({ anyOf, oneOf, allOf }: Schema) => anyOf ?? oneOf ?? allOf

function typeOf(schema: Schema): string {
  const parts = partsOf(schema)
  if (schema.$ref) return nameOf(schema.$ref)
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ')
  if (parts) return [...new Set(parts.map(typeOf))].join(schema.allOf ? ' & ' : ' | ')
  return [schema.type ?? 'any']
    .flat()
    .map((type) => (type === 'array' && schema.items ? `list of ${typeOf(schema.items)}` : type))
    .join(' | ')
}

/** The objects that a value may be, or be a list of. */
function shapesOf(schema: Schema, named: Record<string, Schema>): Schema[] {
  if (schema.properties) return [schema]
  const inner = schema.$ref ? named[nameOf(schema.$ref)] : schema.items
  return (inner ? [inner] : (partsOf(schema) ?? [])).flatMap((one) => shapesOf(one, named))
}

interface FieldProps {
  name: string
  schema: Schema
  required?: boolean
}

/** Its own fields are drawn only once it is opened, since a schema may hold itself. */
export function SchemaField({ name, schema, required }: FieldProps) {
  const [open, setOpen] = useState(false)
  const nests = shapesOf(schema, useContext(NamedSchemas)).length > 0
  const line = (
    <>
      <code className="mr-2 font-medium">{name}</code>{' '}
      <span className="text-muted">
        <code>{typeOf(schema)}</code>
        {required && ', required'}
        {schema.default !== undefined && `, by default ${JSON.stringify(schema.default)}`}
        {schema.description && `. ${schema.description}`}
      </span>
    </>
  )
  if (!nests) return <p className="py-1 text-xs wrap-anywhere">{line}</p>
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="py-1 text-xs wrap-anywhere">{line}</summary>
      {open && <SchemaFields schema={schema} />}
    </details>
  )
}

export function SchemaFields({ schema }: { schema: Schema }) {
  return shapesOf(schema, useContext(NamedSchemas)).map(({ properties = {}, required }, index) => (
    <div key={index} className="my-1 border-l pl-3">
      {index > 0 && <p className="text-xs text-muted italic">{schema.allOf ? 'and' : 'or'}</p>}
      {Object.entries(properties).map(([name, field]) => (
        <SchemaField key={name} name={name} schema={field} required={required?.includes(name)} />
      ))}
    </div>
  ))
}
