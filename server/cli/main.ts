import { Command, CommanderError, Option } from 'commander'
import { ApiError } from '../api/client.ts'
import { version } from '../deployment/version.ts'
import { DAMAGED, isDamaged, StoreError } from '../store/store-error.ts'
import { CommandError } from './command-error.ts'
import { addServeCommand } from './commands/serve.ts'
import { addWithVariables } from './environment.ts'
import { failOnLostOutput, warn, writeOut } from './output.ts'
import { tuneV8 } from './tune-v8.ts'

const USAGE_ERROR = 2

tuneV8()

const program = new Command('hostyard')
  .description('A web server managed from a browser, which answers as Apache does.')
  .version(version)
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ writeOut: (text) => void writeOut(text) })
  .exitOverride()

addWithVariables(program, [new Option('--data <dir>', 'the data directory').default('data')])
addServeCommand(program)
// The supervisor lives long, and has no use for the other commands' code.
const isDataFlag = (word: string, before?: string) =>
  word.startsWith('--data') || before === '--data'
const name = process.argv.slice(2).find((word, at, all) => !isDataFlag(word, all[at - 1]))
if (name !== 'serve') {
  const { addOtherCommands } = await import('./commands/others.ts')
  addOtherCommands(program)
}

failOnLostOutput()

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && USAGE_ERROR
  else {
    const expected = [ApiError, CommandError, StoreError].some((kind) => error instanceof kind)
    if (!expected && !isDamaged(error)) throw error
    warn(`hostyard: ${expected ? (error as Error).message : DAMAGED}`)
    process.exitCode = 1
  }
}
