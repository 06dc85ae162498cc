import type { Template, TemplateValues } from '../../server/model/template.ts'

/** What is typed, over the defaults. Until a root is typed, it is named after the site. */
export function valuesOf({ parameters }: Template, typed: TemplateValues = {}): TemplateValues {
  const values = Object.fromEntries(parameters.map((one) => [one.name, one.default]))
  const name = typed.name?.trim()
  if (values.root && name) values.root = values.root.replace(/[^/]*$/, () => name)
  return { ...values, ...typed }
}
