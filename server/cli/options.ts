import { createReadStream, realpathSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { InvalidArgumentError, Option, type Command } from 'commander'
import type { ConfigSource } from '../model/config-source.ts'
import { CommandError } from './command-error.ts'

export interface JsonOption {
  json?: boolean
}

export const jsonOption = () => new Option('--json', 'print JSON')

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a number from 1 up.')
  return Number(text)
}

export function idParam(id: string) {
  return { param: { id: encodeURIComponent(id) } }
}

/** Gathers the repeats of an option such as `--define NAME=VALUE`. */
export function pairs(separator: string) {
  return (text: string, earlier: Record<string, string> = {}) => {
    const at = text.indexOf(separator)
    if (at < 1) throw new InvalidArgumentError(`It must be NAME${separator}VALUE.`)
    return { ...earlier, [text.slice(0, at)]: text.slice(at + 1).trimStart() }
  }
}

export interface WriteFlags extends JsonOption {
  dryRun?: boolean
  force?: boolean
  updatePins?: boolean
  message?: string
}

export function addWriteFlags(command: Command): Command {
  return command
    .option('--dry-run', 'show the diff, findings and impact, and change nothing')
    .option('--force', 'write although it breaks pins, or imports a .htaccess file')
    .option('--update-pins', 'write, and let the pins that it breaks keep their new answers')
    .option('-m, --message <text>', "the revision's message")
    .addOption(jsonOption())
}

export function writeQuery({
  dryRun = false,
  force = false,
  updatePins = false,
  message,
}: WriteFlags) {
  return { dryRun: `${dryRun}`, force: `${force}`, updatePins: `${updatePins}`, message }
}

export interface SourceFlags {
  dialect?: ConfigSource['dialect']
  define?: Record<string, string>
}

export function addSourceFlags(command: Command): Command {
  const dialect = new Option('--dialect <version>', "the file's Apache version")
  const readPair = pairs('=')
  return command
    .addOption(dialect.choices(['auto', '1.3', '2.2', '2.4']))
    .option(
      '-D, --define <name[=value]>',
      'define a name for ${NAME} and <IfDefine>; may be repeated',
      (text: string, earlier?: Record<string, string>) =>
        readPair(text.includes('=') ? text : `${text}=`, earlier),
    )
}

/** A file goes by its path, so that its includes are followed. A pipe, or `-`, goes as bytes. */
export async function configSource(file: string, flags: SourceFlags): Promise<ConfigSource> {
  const options = { dialect: flags.dialect, variables: flags.define }
  const path = pathForServer(file)
  if (path !== null) return { path, ...options }
  const base64 = (await readInput(file)).toString('base64')
  return { files: [{ path: file === '-' ? 'stdin' : file, base64 }], ...options }
}

export async function candidateFrom(file: string | undefined, flags: SourceFlags) {
  return file === undefined ? {} : { config: await configSource(file, flags) }
}

const LARGEST_INPUT = 40 * 1024 * 1024

/** Reads a file, or with `-` the standard input. */
export async function readInput(file: string): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      chunks.push(chunk as Buffer)
      size += (chunk as Buffer).length
      if (size > LARGEST_INPUT) throw new Error('it is past the limit of 32 MiB')
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    throw new CommandError(`Can't read ${file}: ${code === 'ENOENT' ? 'no such file' : message}.`)
  }
  return Buffer.concat(chunks)
}

function pathForServer(file: string): string | null {
  try {
    const stats = file === '-' ? null : statSync(file)
    if (!stats?.isFile() && !stats?.isDirectory()) return null
    // In the server, /dev/stdin would be the server's own.
    return file.startsWith('/dev/') ? realpathSync(file) : resolve(file)
  } catch {
    return null
  }
}
