import type { Check } from '../../model/check.ts'
import type { Vhost } from '../../model/config.ts'
import { withVhostDefaults } from '../../model/defaults.ts'
import type { Edit } from '../../model/edit.ts'
import type { Plan } from '../../model/plan.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import type { Template, TemplateValues } from '../../model/template.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { listenerEdits, tlsDirectivesOf } from '../edits.ts'
import { checkArrival, requestsFor, strayAt } from '../checks/sites.ts'
import { requestAt, RequestFinder } from '../reach/request-finder.ts'
import { grantOf } from '../tree.ts'
import type { Surroundings } from '../surroundings.ts'
import { addressRecipes } from './by-address.ts'
import { nameRecipes } from './by-name.ts'
import { cachedRecipes } from './cached.ts'
import { defaultRecipes } from './defaults.ts'
import { everydayRecipes } from './everyday.ts'
import { phpRecipes } from './php.ts'
import { placed, strayEndpoints } from './placement.ts'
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
  const defaults = defaultValues(new RequestFinder(table, around))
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
export async function planTemplate(
  table: RoutingTable,
  id: string,
  values: TemplateValues,
  around: Surroundings,
): Promise<Plan | null> {
  const recipe = RECIPES.find((one) => one.id === id)
  if (!recipe) return null
  const read = readValues(recipe, values, defaultValues(new RequestFinder(table, around)))
  const setup = recipe.build(read)
  const addresses = [...setup.sites.flatMap((site) => site.addresses), ...(setup.listen ?? [])]
  const listeners = listenerEdits(
    table,
    setup.main ? [...addresses, setup.main.address] : addresses,
  )
  const added = listeners.flatMap((edit) => (edit.kind === 'add-listener' ? edit.listener : []))
  const listening = table.fork({ listeners: [...table.listeners, ...added], put: [], remove: [] })
  const finder = new RequestFinder(listening, around)
  const sites = setup.sites.flatMap((site) => placed(finder, site, setup.sites, Number(read.port)))
  const creations = sites.map((site) => creation(table, site))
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
  const planned = new RequestFinder(listening.fork({ put, remove: [] }), around)
  const wanted: [Vhost | null, PreviewRequest][] = put.flatMap((vhost, index) =>
    requestsOf(planned, vhost, sites[index]?.primary).map((one): [Vhost, PreviewRequest] => [
      vhost,
      one,
    ]),
  )
  // A default for every port is meant for each port that the template names.
  const anyPort = put.find(
    ({ addresses }, index) => sites[index]?.primary && addresses[0] === '*:*',
  )
  for (const address of setup.listen ?? []) {
    const [endpoint] = strayEndpoints(planned, address, setup.sites)
    const taker = endpoint && planned.scopeAt(endpoint).group?.primary
    if (anyPort && taker && !put.includes(taker)) wanted.push([anyPort, strayAt(planned, endpoint)])
  }
  if (setup.main) {
    const { address } = setup.main
    const endpoint =
      planned.listenedAt(address).find((one) => !planned.scopeAt(one).group) ??
      planned.nominalEndpoint(address)
    wanted.push([null, requestAt(endpoint, table.mainName ?? 'localhost')])
  }
  const checks: Check[] = []
  for (const [vhost, request] of wanted)
    checks.push((await checkArrival(planned, vhost, request)).check)
  return {
    summary: `Add from the template "${recipe.title}"`,
    edits: [...listeners, ...mainEdits, ...creations],
    folders: [...new Set([...put.map((vhost) => vhost.documentRoot), mainRoot])].flatMap(
      (root) => root ?? [],
    ),
    pages: [],
    requests: checks.flatMap(({ request }) => request ?? []),
    checks,
  }
}

/** The requests that a template's site is for: its name, a stray name, and its prefix. */
function requestsOf(finder: RequestFinder, vhost: Vhost, primary?: boolean): PreviewRequest[] {
  return vhost.addresses.flatMap((address) => {
    const endpoint = finder.nominalEndpoint(address)
    if (primary) return [strayAt(finder, endpoint)]
    const prefixed = vhost.serverPath === null ? [] : [requestAt(endpoint, null, vhost.serverPath)]
    return [...requestsFor(finder, vhost, address), ...prefixed]
  })
}

function creation(table: RoutingTable, { primary, everyIp, ...fields }: Site) {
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
