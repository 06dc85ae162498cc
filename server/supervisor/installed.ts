import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** Node's arguments for a child, and the code that it reads from its standard input, if it does. */
export interface Program {
  args: string[]
  code?: Buffer
}

export interface Programs {
  control: Program
  worker: Program
}

// Under load, V8's default young generation adds 20 MB or more to a worker.
const WORKER_FLAGS = ['--max-semi-space-size=4', '--expose-gc']

/** Flags such as a heap limit are meant for the process that does the work. */
const ownFlags = () => process.execArgv.filter((flag) => !flag.startsWith('--inspect'))

/**
 * The worker's code is one file, and is kept in memory: a worker that dies is replaced by its own
 * version, whatever has become of the package since.
 */
export function programsIn(root: string): Programs {
  const code = readFileSync(join(root, 'dist/worker/main.js'))
  return {
    control: { args: [...ownFlags(), join(root, 'dist/control/main.js')] },
    worker: { args: [...WORKER_FLAGS, '--input-type=module', '-'], code },
  }
}

export function programsFromSource(): Programs {
  const run = (path: string) => [
    ...['--import', import.meta.resolve('tsx')],
    fileURLToPath(new URL(path, import.meta.url)),
  ]
  return {
    control: { args: run('../cli/control/main.ts') },
    worker: { args: [...WORKER_FLAGS, ...run('../worker/main.ts')] },
  }
}

/** Gives a way to read the package as it is installed at that later moment. */
export function followInstalled(): () => Programs {
  if (extname(import.meta.url) === '.ts') return programsFromSource
  const root = fileURLToPath(new URL('../..', import.meta.url))
  const [, command = ''] = process.argv
  // An upgrade may leave the package where it is, and point the command's symlink at another.
  const isOwn = existsSync(command) && realpathSync(command) === join(root, 'bin/hostyard.js')
  return () => programsIn(isOwn ? join(realpathSync(command), '../..') : root)
}
