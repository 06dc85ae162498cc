import type { Vhost } from '../../model/config.ts'
import { withVhostDefaults } from '../../model/defaults.ts'
import type { Edit } from '../../model/edit.ts'
import type { Plan } from '../../model/plan.ts'
import type { Template, TemplateValues } from '../../model/template.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { tlsDirectivesOf } from '../catch-all.ts'
import { listenerEdits } from '../listener-edits.ts'
import { Survey } from '../reach/survey.ts'
import { grantOf } from '../rules/tree.ts'
import type { Surroundings } from '../surroundings.ts'
import { addressRecipes } from './by-address.ts'
import { nameRecipes } from './by-name.ts'
import { cachedRecipes } from './cached.ts'
import { defaultRecipes } from './defaults.ts'
import { everydayRecipes } from './everyday.ts'
import { phpRecipes } from './php.ts'
import { proxiedRecipes } from './proxied.ts'
import { PARAMETER_TYPES, type Site } from './recipe.ts'
import { defaultValues, parametersOf, readValues } from './values.ts'

const RECIPES = [
  ...everydayRecipes,
  ...proxiedRecipes,
  ...cachedRecipes,
  ...phpRecipes,
  ...addressRecipes,
  ...nameRecipes,
  ...defaultRecipes,
]
const AFTER_ALL = 1e12

/** The defaults suit this config and this machine. */
export function listTemplates(table: RoutingTable, around: Surroundings): Template[] {
  const defaults = defaultValues(new Survey(table, around))
  return RECIPES.map((recipe) => ({
    id: recipe.id,
    title: recipe.title,
    category: recipe.category,
    when: recipe.when,
    diagram: recipe.diagram,
    parameters: parametersOf(recipe).map(([name, label]) => ({
      name,
      label,
      type: PARAMETER_TYPES[name],
      default: defaults[name],
    })),
  }))
}

/** Null if no template has this id. Throws InputError, naming the parameter. */
export function planTemplate(
  table: RoutingTable,
  id: string,
  values: TemplateValues,
  around: Surroundings,
): Plan | null {
  const recipe = RECIPES.find((one) => one.id === id)
  if (!recipe) return null
  const setup = recipe.build(readValues(recipe, values, defaultValues(new Survey(table, around))))
  const addresses = [...setup.sites.flatMap((site) => site.addresses), ...(setup.listen ?? [])]
  const listeners = listenerEdits(
    table,
    setup.main ? [...addresses, setup.main.address] : addresses,
  )
  const creations = setup.sites.map((site) => creation(table, site))
  const mainRoot = table.main.documentRoot === null ? setup.main?.root : undefined
  const mainEdits: Edit[] = mainRoot
    ? [
        {
          kind: 'main',
          patch: {
            documentRoot: mainRoot,
            directives: [...table.main.directives, grantOf(mainRoot)],
          },
        },
      ]
    : []

  const put = creations.map(({ vhost, before }, index): Vhost => {
    const position = before ? (table.vhost(before)?.position ?? 0) - 1 : AFTER_ALL + index
    return { ...vhost, id: `planned ${index}`, position }
  })
  const added = listeners.flatMap((edit) => (edit.kind === 'add-listener' ? edit.listener : []))
  const planned = new Survey(
    table.fork({ listeners: [...table.listeners, ...added], put, remove: [] }),
    around,
  )
  return {
    summary: `Add from the template "${recipe.title}"`,
    edits: [...listeners, ...mainEdits, ...creations],
    folders: [...put.map((vhost) => vhost.documentRoot), mainRoot].flatMap((root) => root ?? []),
    pages: setup.pages ?? [],
    requests: [
      ...put.flatMap((vhost) =>
        vhost.addresses.map((address) => planned.requestTo(vhost, [address])),
      ),
      setup.main && planned.requestTo(null),
    ].flatMap((request) => request ?? []),
  }
}

function creation(table: RoutingTable, { primary, ...fields }: Site) {
  const first = primary && table.group(fields.addresses[0] ?? '')?.primary
  const vhost = withVhostDefaults(fields)
  // The grant keeps the site open under a main server that denies the whole disk, as Debian's does.
  const grant = vhost.documentRoot === null ? [] : [grantOf(vhost.documentRoot)]
  const directives = [
    ...tlsDirectivesOf(first, fields.addresses[0] ?? ''),
    ...vhost.directives,
    ...grant,
  ]
  return { kind: 'create' as const, vhost: { ...vhost, directives }, before: first?.id }
}
