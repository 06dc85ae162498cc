import { problemOf } from '../api/client.ts'
import { breaksSites } from './broken-sites.tsx'

/** Sorts a refusal by the fields that a form shows. `rest` is what belongs to none of them. */
export function formErrors<Name extends string>(error: Error | null, names: readonly Name[]) {
  const fields: Partial<Record<Name, string>> = {}
  for (const { field = '', message } of problemOf(error)?.errors ?? []) {
    const name = names.find((one) => one === field || field.startsWith(`${one}.`))
    if (name) fields[name] ??= message
  }
  const isShown = Object.keys(fields).length > 0 || breaksSites(error)
  return { fields, rest: isShown ? undefined : error?.message }
}
