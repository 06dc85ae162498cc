import { fieldError } from '../api/client.ts'
import { Notice } from '../ui/notice.tsx'

/** An error that stands beside none of a form's fields. */
export function StrayError({ error, fields }: { error: Error | null; fields: string[] }) {
  if (!error || fields.some((field) => fieldError(error, field))) return null
  return <Notice tone="danger">{error.message}</Notice>
}
