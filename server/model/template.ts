import { z } from 'zod'

export const templateParameterSchema = z.object({
  name: z.string(),
  label: z.string(),
  /** `network` is an IP, a partial IP or a CIDR range. `folder` is an absolute path. */
  type: z.enum(['host', 'ip', 'port', 'folder', 'url', 'upstream', 'network', 'fastcgi']),
  /** Used when no value is given. */
  default: z.string(),
})
export type TemplateParameter = z.infer<typeof templateParameterSchema>

/**
 * One lane of a diagram: an address, and the boxes that it leads to, in match order. `{name}` in
 * any of its texts stands for that parameter's value.
 */
export const diagramLaneSchema = z.object({
  address: z.string(),
  targets: z.array(
    z.object({
      kind: z.enum(['site', 'main-server', 'default', 'proxy', 'redirect', 'refusal']),
      label: z.string(),
      /** Which requests it gets, such as "any name". */
      takes: z.string(),
    }),
  ),
})
export type DiagramLane = z.infer<typeof diagramLaneSchema>

export const templateSchema = z.object({
  id: z.string(),
  title: z.string(),
  category: z.enum(['everyday', 'classic']),
  /** When to use it. */
  when: z.string(),
  diagram: z.array(diagramLaneSchema),
  parameters: z.array(templateParameterSchema),
})
export type Template = z.infer<typeof templateSchema>

/** By parameter name. */
export const templateValuesSchema = z.record(z.string(), z.string())
export type TemplateValues = z.infer<typeof templateValuesSchema>
