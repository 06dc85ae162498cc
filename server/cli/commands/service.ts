import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { InvalidArgumentError, type Command } from 'commander'
import { CommandError } from '../command-error.ts'
import { dataDirOf } from '../connect.ts'
import { print, warn } from '../output.ts'
import { STATE_DIRECTORY, systemdUnit } from '../systemd-unit.ts'
import { addServeFlags } from './serve-flags.ts'

interface ServiceFlags {
  user: string
  group?: string[]
  writable?: string[]
}

const BIN = fileURLToPath(new URL('../../../bin/hostyard.js', import.meta.url))
const PRIVATE_TMP = /^(\/var)?\/tmp(\/|$)/
const TAKES_PATH = ['dns-hook', 'admin-cert', 'admin-key']

export function addServiceCommand(program: Command): void {
  const service = addServeFlags(program.command('service'))
  const serveFlags = recordFlags(service)
  service
    .description('print a systemd unit that runs serve with these flags')
    .option('--user <name>', 'the user that the service runs as', serviceUser, 'hostyard')
    .option('--group <name>', 'a further group, if not www-data; may be repeated', all(accountName))
    .option('--writable <dir>', 'a further folder that it may write; may be repeated', all(resolve))
    .action(({ user, group, writable = [] }: ServiceFlags) => {
      const hasData = program.getOptionValueSource('data') !== 'default'
      const dataDir = hasData ? dataDirOf(service) : STATE_DIRECTORY
      const command = [process.execPath, BIN, 'serve', '--data', dataDir, ...serveFlags]
      const unfit = [...command, ...writable].find((word) => /\p{Cc}/u.test(word))
      if (unfit) {
        throw new CommandError(
          `A unit can't hold the control character in ${JSON.stringify(unfit)}.`,
        )
      }
      for (const path of [dataDir, ...writable].filter((one) => PRIVATE_TMP.test(one))) {
        warn(
          `Warning: the service gets its own /tmp and /var/tmp (PrivateTmp), so it won't find ${path}. Use a folder elsewhere.`,
        )
      }
      print(systemdUnit({ command, user, groups: group ?? webGroups(), dataDir, writable }))
    })
}

/** Gives a list that fills, as they are parsed, with the flags that the command has so far. */
function recordFlags(command: Command): string[] {
  const words: string[] = []
  for (const name of command.options.map((option) => option.name())) {
    command.on(`option:${name}`, (value?: string | null) => {
      if (typeof value !== 'string') words.push(`--${name}`)
      else words.push(`--${name}=${TAKES_PATH.includes(name) ? resolve(value) : value}`)
    })
  }
  return words
}

function all(parse: (text: string) => string) {
  return (text: string, earlier: string[] = []) => [...earlier, parse(text)]
}

function accountName(text: string): string {
  if (/^\w[\w.-]*$/.test(text)) return text
  throw new InvalidArgumentError('It must be a name such as hostyard.')
}

function serviceUser(text: string): string {
  const uid = spawnSync('id', ['-u', '--', accountName(text)], { encoding: 'utf8' }).stdout
  if (!/^(root|0+)$/.test(text) && uid !== '0\n') return text
  throw new InvalidArgumentError('Name another user than root: the unit lets it open low ports.')
}

/** Debian's PHP-FPM opens its socket to this group. A unit that names a missing one won't start. */
function webGroups(): string[] {
  return spawnSync('getent', ['group', 'www-data']).status === 0 ? ['www-data'] : []
}
