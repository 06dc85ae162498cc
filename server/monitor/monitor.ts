import type { Deployment } from '../deployment/deployment.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'
import { DailyBackups } from '../store/daily-backups.ts'
import { changeOf } from '../store/delta.ts'
import { clearAbandoned } from './cache/purge.ts'
import { CacheUsage } from './cache/usage.ts'
import { TrafficMonitor } from './traffic/traffic-monitor.ts'
import { HealthChecker } from './upstreams/health-checker.ts'

/** Owns what is known of the running sites: their traffic, upstreams, caches and backups. */
export class Monitor {
  /** These two are set while this process serves the sites. */
  traffic?: TrafficMonitor
  healthChecker?: HealthChecker
  readonly cacheUsage = new CacheUsage()
  readonly backups: DailyBackups

  constructor(
    readonly dataDir: string,
    readonly stored: StoredConfig,
    readonly deployment: Deployment,
  ) {
    this.backups = new DailyBackups(dataDir)
  }

  /** Call it once the workers run. */
  start(logsRequests: boolean): void {
    const { deployment, stored } = this
    if (!deployment.pool) return
    this.backups.start()
    this.traffic = new TrafficMonitor(deployment.pool, stored.table, logsRequests)
    this.healthChecker = new HealthChecker(deployment.pool, deployment.table())
    deployment.events.on('swap', (delta) => {
      clearAbandoned(this, delta).catch((error: unknown) =>
        console.error("Can't clear an abandoned cache:", error),
      )
      this.healthChecker?.follow(stored.table, changeOf(delta))
    })
  }

  stop(): void {
    this.healthChecker?.stop()
    this.backups.stop()
  }
}
