import { surroundingsOf } from '../analysis/surroundings.ts'
import { Certificates } from '../certificates/certificates.ts'
import { Changes, loadStoredConfig } from '../changes/changes.ts'
import { cachedFindings } from '../changes/findings.ts'
import { Announcer } from '../deployment/announcer.ts'
import { recallCgi } from '../deployment/cgi-mark.ts'
import { Deployment, type WorkerOptions } from '../deployment/deployment.ts'
import { Monitor } from '../monitor/monitor.ts'
import { replayOn } from '../monitor/traffic/views.ts'
import { Accounts } from '../people/accounts.ts'
import { EditorFolders } from '../people/editor-folders.ts'
import { PasswordFiles } from '../people/password-files.ts'
import { createEnvironment } from '../routing/environment.ts'
import { openDatabase } from '../store/database.ts'

/**
 * Opens a data directory, for a server or for a command when no server runs, and joins the parts that
 * work on it. `dataDir` must be absolute.
 */
export async function openControl(dataDir: string) {
  const database = await openDatabase(dataDir)
  const stored = await loadStoredConfig(database)
  const environment = createEnvironment({ hidden: [dataDir], cgi: recallCgi(dataDir) })
  const surroundings = () => surroundingsOf(environment)
  const announcer = new Announcer(stored)
  const deployment = new Deployment(stored, environment)
  const monitor = new Monitor(dataDir, stored, deployment)
  const changes = new Changes(
    dataDir,
    database,
    stored,
    deployment,
    announcer,
    surroundings,
    (after) => replayOn(monitor, after, environment),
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
  await editorFolders.load()

  return {
    parts: {
      ...{ dataDir, database, stored, surroundings, announcer, deployment },
      ...{ changes, certificates, monitor, editorFolders },
      accounts: new Accounts(database),
      passwordFiles: new PasswordFiles(database, stored, announcer),
      storedFindings: cachedFindings(changes),
    },

    /** Starts the workers, and all that goes on for as long as they serve. */
    async serve(workers: Omit<WorkerOptions, 'dataDir'>, dnsHook: string | null) {
      await changes.inTurn(async () => {
        await deployment.start({ ...workers, dataDir })
        monitor.start(workers.accessLog)
      })
      changes.start()
      certificates.start(dnsHook)
    },

    async close() {
      changes.stop()
      await certificates.stop()
      await changes.inTurn(async () => {
        monitor.stop()
        await deployment.pool?.stop()
        await database.close()
      })
    },
  }
}
