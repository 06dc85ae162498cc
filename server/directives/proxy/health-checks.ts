import { MAIN, ONE, parseCount, SERVER } from '../definition.ts'
import { compileCondition } from '../expression/expression.ts'
import type { Family } from '../family.ts'
import { mapSetting, type Settings } from '../settings.ts'
import { upstreamParameters, type UpstreamParameters } from './parameters.ts'
import type { HealthCheck } from './upstream.ts'

const conditions = mapSetting<string, string>()
const templates = mapSetting<string, UpstreamParameters>()

export function healthCheckOf(own: UpstreamParameters, settings: Settings): HealthCheck | null {
  const given = { ...settings.get(templates).get(own.hctemplate?.toLowerCase() ?? ''), ...own }
  const { hcmethod = 'None', hcuri = '', hcinterval = 30_000, hcexpr = '' } = given
  if (hcmethod === 'None' || hcmethod === 'CPING') return null
  return {
    method: hcmethod.replace('11', ''),
    uri: hcuri,
    interval: Math.max(hcinterval, 100),
    passes: Math.max(given.hcpasses ?? 1, 1),
    fails: Math.max(given.hcfails ?? 1, 1),
    condition: settings.get(conditions).get(hcexpr.toLowerCase()) ?? null,
  }
}

export const healthChecks: Family = {
  module: 'mod_proxy_hcheck',
  directives: [
    {
      name: 'ProxyHCExpr',
      ...SERVER,
      syntax: 'name {expression}',
      help: "Names a condition that a member's health check must meet.",
      args: [2, Infinity],
      needs: () => ['mod_proxy'],
      compile([name = '', ...words], { settings }) {
        const source = words.join(' ').replace(/^\{(.*)\}$/s, '$1')
        // Compiled only to refuse a bad one: a decision holds its members' checks, as plain data.
        compileCondition(source, { vary: false })
        settings.put(conditions, name.toLowerCase(), source)
      },
    },
    {
      name: 'ProxyHCTemplate',
      ...SERVER,
      syntax: 'name name=value …',
      help: 'Names a set of health check parameters.',
      args: [2, Infinity],
      needs: () => ['mod_proxy'],
      compile([name = '', ...words], { settings }) {
        settings.put(templates, name.toLowerCase(), upstreamParameters(words))
      },
    },
    {
      name: 'ProxyHCTPsize',
      ...MAIN,
      syntax: 'size',
      help: 'Health checks need no threads here.',
      args: ONE,
      support: 'ignored',
      needs: () => ['mod_proxy'],
      compile([size], scope) {
        parseCount(size)
        scope.note('no-effect', 'ProxyHCTPsize has no effect. Health checks need no threads here.')
      },
    },
  ],
}
