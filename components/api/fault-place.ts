import type { InputFault } from '../../server/model/problem.ts'
import { fieldLabel } from '../editor/field-labels.ts'

/** Where a fault lies, as a form or a text would call it. Null where only the API has a name for it. */
export function faultPlace({ field, line, file }: InputFault): string | null {
  if (line !== undefined) return file ? `${file}, line ${line}` : `Line ${line}`
  if (field === undefined) return file ?? null
  const [name] = field.replace(/^(edits\.\d+\.)?(patch|vhost|listener|request)\./, '').split('.')
  if (!name || name === 'edits' || name === 'force') return null
  return fieldLabel(name)
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b(url|ip|id)\b/g, (word) => word.toUpperCase())
    .replace(/^./, (letter) => letter.toUpperCase())
}
