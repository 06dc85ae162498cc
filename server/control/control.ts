import { surroundingsOf } from '../analysis/surroundings.ts'
import { Certificates } from '../certificates/certificates.ts'
import { Changes } from '../changes/changes.ts'
import { cachedFindings } from '../changes/findings.ts'
import { Announcer } from '../deployment/announcer.ts'
import { recallCgi } from '../deployment/cgi-mark.ts'
import { Deployment, type WorkerOptions } from '../deployment/deployment.ts'
import { Monitor } from '../monitor/monitor.ts'
import { recentRequests } from '../monitor/traffic/views.ts'
import { Accounts } from '../people/accounts.ts'
import { EditorFolders } from '../people/editor-folders.ts'
import { PasswordFiles } from '../people/password-files.ts'
import { environmentTopic } from '../protocol/workers.ts'
import { createEnvironment, type EnvironmentData } from '../routing/environment.ts'
import { openStore } from './damage.ts'

/**
 * Opens a data directory, for a server or for a command when no server runs, and joins the parts that
 * work on it. `dataDir` must be absolute.
 */
export async function openControl(dataDir: string, { migrates = true } = {}) {
  const { database, stored, damage } = await openStore(dataDir, migrates)
  const environment = createEnvironment({ hidden: [dataDir], cgi: recallCgi(dataDir) })
  const surroundings = () => surroundingsOf(environment)
  const announcer = new Announcer(stored)
  const deployment = new Deployment(stored, environment, damage?.message)
  deployment.events.on('status', () => announcer.announce('status'))
  const monitor = new Monitor(dataDir, stored, deployment)
  const changes = new Changes(dataDir, database, stored, deployment, announcer, surroundings, () =>
    recentRequests(monitor),
  )
  const certificates = new Certificates(
    dataDir,
    database,
    stored,
    deployment,
    announcer,
    environment.files,
  )
  changes.beforeSwap = () => certificates.issuePlanned()
  const editorFolders = new EditorFolders(dataDir, database, deployment, announcer)
  if (damage) {
    const { editorFolders } = damage.shared[environmentTopic.name] as EnvironmentData
    await deployment.changeEnvironment({ editorFolders })
  } else await editorFolders.load()

  return {
    parts: {
      ...{ dataDir, database, stored, surroundings, announcer, deployment },
      ...{ changes, certificates, monitor, editorFolders },
      accounts: new Accounts(database),
      passwordFiles: new PasswordFiles(database, stored, announcer),
      storedFindings: cachedFindings(changes),
    },

    /** Starts the workers, and all that goes on for as long as they serve. */
    async serve(workers: WorkerOptions, dnsHook: string | null) {
      await changes.inTurn(async () => {
        await deployment.start(workers)
        monitor.start(workers.settings.accessLog)
      })
      if (damage) return
      changes.start()
      certificates.start(dnsHook)
    },

    async close() {
      changes.stop()
      await certificates.stop()
      await changes.inTurn(async () => {
        await deployment.pool?.stop()
        monitor.stop()
        await database.close()
      })
    },
  }
}
