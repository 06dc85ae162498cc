import type { Decided } from '../../routing/decision.ts'
import type { Channel } from '../channel.ts'
import type { Transaction } from '../transaction.ts'
import { Counter } from './counter.ts'
import type { WorkerSettings } from '../../protocol/workers.ts'
import { logTrouble } from '../../protocol/traffic.ts'
import { AccessLogs } from './access-log.ts'
import { ErrorLog } from './error-log.ts'
import { CLIENT_LEFT, type Finished } from './finished.ts'
import { LogFile } from './log-file.ts'
import { NamedFiles } from './named-files.ts'
import { takeSentBytes } from './sizes.ts'
import { logPaths } from './rotate.ts'
import type { OnTrouble } from './trouble.ts'

/** All that a worker writes down or counts of its requests. */
export class Records {
  readonly errorLog: ErrorLog
  private readonly accessLogs: AccessLogs | null
  private readonly named: NamedFiles
  private readonly counter: Counter

  constructor({ dataDir, accessLog, logFormat }: WorkerSettings, channel: Channel) {
    const { access, error } = logPaths(dataDir)
    const json = logFormat === 'json'
    const onTrouble: OnTrouble = (trouble) => channel.notify(logTrouble, trouble)
    const named = new NamedFiles(dataDir, (trouble) => {
      if (trouble.message !== null) this.errorLog.add(trouble.message)
      onTrouble(trouble)
    })
    this.named = named
    this.errorLog = new ErrorLog(error, { json, named, onTrouble })
    this.accessLogs = accessLog ? new AccessLogs(new LogFile(access, onTrouble), named, json) : null
    this.counter = new Counter(accessLog, channel)
  }

  /** Records the request when its response has ended, whole or not. */
  watch(transaction: Transaction, arrived: number): void {
    const { response } = transaction
    if (response.writableFinished) this.finish(transaction, performance.now() - arrived)
    else response.on('close', () => this.finish(transaction, performance.now() - arrived))
  }

  /** Call it before each decision is carried out. */
  decided(transaction: Transaction, decided: Decided): void {
    this.errorLog.noteFailure(transaction)
    this.accessLogs?.expect(transaction, decided)
  }

  /** Resolves when no write is under way. `flushSync` takes what is left. */
  async flush(): Promise<void> {
    await this.named.settle()
    await Promise.all([this.accessLogs?.own.flush(), this.errorLog.flush()])
  }

  /** Every batch opens its file anew, so this only has to write those that wait. */
  async reopen(): Promise<void> {
    await this.named.flush()
    await this.flush()
  }

  /** For a process that is exiting. */
  flushSync(): void {
    this.named.flushSync()
    this.accessLogs?.own.flushSync()
    this.errorLog.flushSync()
  }

  private finish(transaction: Transaction, milliseconds: number): void {
    const { response } = transaction
    try {
      const finished: Finished = {
        transaction,
        status: response.headersSent ? response.statusCode : CLIENT_LEFT,
        began: Date.now() - milliseconds,
        milliseconds,
        sent: takeSentBytes(transaction),
      }
      this.counter.count(finished)
      this.accessLogs?.write(finished)
    } catch (error) {
      // As when a pattern in a log's condition runs past its time limit.
      this.errorLog.add(`The request can't be logged: ${String(error)}`, transaction)
    }
  }
}
