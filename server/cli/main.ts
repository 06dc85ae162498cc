import { setFlagsFromString } from 'node:v8'
import { Command, CommanderError, Option } from 'commander'
import { ApiError } from '../api/client.ts'
import { version } from '../deployment/version.ts'
import { StartError } from '../deployment/workers/start-error.ts'
import { StoreError } from '../store/store-error.ts'
import { CommandError } from './command-error.ts'
import { addBackupCommands } from './commands/backup.ts'
import { addCertificateCommands } from './commands/certificate.ts'
import { addCheckCommands } from './commands/check.ts'
import { addConfigCommands } from './commands/config.ts'
import { addDoctorCommand } from './commands/doctor.ts'
import { addDraftCommands } from './commands/draft.ts'
import { addExplainCommands } from './commands/explain.ts'
import { addHistoryCommands } from './commands/history.ts'
import { addHttpsCommands } from './commands/https.ts'
import { addLogCommands } from './commands/logs.ts'
import { addOversightCommands } from './commands/oversight.ts'
import { addPinCommands } from './commands/pin.ts'
import { addServeCommand } from './commands/serve.ts'
import { addServiceCommand } from './commands/service.ts'
import { addTemplateCommands } from './commands/template.ts'
import { addTokenCommands } from './commands/token.ts'
import { addCacheCommands } from './commands/cache.ts'
import { addUpstreamCommands } from './commands/upstream.ts'
import { addUserCommands } from './commands/user.ts'
import { addWithVariables } from './environment.ts'
import { failOnLostOutput, warn, writeOut } from './output.ts'

const USAGE_ERROR = 2

// V8 would spend a third of each start on optimising Prisma's WebAssembly. Now only what stays hot is.
setFlagsFromString('--wasm-tiering-budget=1000000000')
// By default the heap may grow fourfold between collections, which a large import fills with garbage.
setFlagsFromString('--heap-growing-percent=50')

const program = new Command('hostyard')
  .description('A web server managed from a browser, which answers as Apache does.')
  .version(version)
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ writeOut: (text) => void writeOut(text) })
  .exitOverride()

addWithVariables(program, [new Option('--data <dir>', 'the data directory').default('data')])
addServeCommand(program)
addServiceCommand(program)
addConfigCommands(program)
addCheckCommands(program)
addDoctorCommand(program)
addExplainCommands(program)
addHistoryCommands(program)
addPinCommands(program)
addHttpsCommands(program)
addCertificateCommands(program)
addUpstreamCommands(program)
addLogCommands(program)
addCacheCommands(program)
addDraftCommands(program)
addTemplateCommands(program)
addTokenCommands(program)
addUserCommands(program)
addOversightCommands(program)
addBackupCommands(program)

failOnLostOutput()

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && USAGE_ERROR
  else {
    const expected = [ApiError, CommandError, StartError, StoreError].some(
      (kind) => error instanceof kind,
    )
    if (!expected) throw error
    warn(`hostyard: ${(error as Error).message}`)
    process.exitCode = 1
  }
}
