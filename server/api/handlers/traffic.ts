import { metricsOf, readinessOf } from '../../monitor/traffic/metrics.ts'
import { liveLogOf, trafficOf, unknownHostsOf } from '../../monitor/traffic/views.ts'
import type { Handlers } from '../handler.ts'
import type { trafficRoutes } from '../routes/traffic.ts'

const PROMETHEUS = { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' }

export const trafficHandlers: Handlers<typeof trafficRoutes> = {
  getLiveLog: async (c) => c.json(await liveLogOf(c.var.monitor, c.req.valid('query')), 200),

  getTraffic: async (c) => c.json(await trafficOf(c.var.monitor, c.req.valid('query')), 200),

  listUnknownHosts: async (c) => c.json({ items: await unknownHostsOf(c.var.monitor) }, 200),

  getMetrics: async (c) => c.text(await metricsOf(c.var.monitor), 200, PROMETHEUS),

  getHealth: (c) => c.json({ healthy: true as const }, 200),

  getReadiness(c) {
    const readiness = readinessOf(c.var.deployment)
    return readiness.ready ? c.json(readiness, 200) : c.json(readiness, 503)
  },
}
