import { availableParallelism } from 'node:os'
import { InvalidArgumentError, Option, type Command } from 'commander'
import { parsePort, splitHostPort } from '../../model/address.ts'
import { wholeNumber } from '../options.ts'
import type { ServeOptions } from '../serve.ts'
import { addCertificateFlags } from './certificate-flags.ts'
import { addCgiFlags } from './cgi-flags.ts'

const ADMIN = '127.0.0.1:9090'

/** The flags of `serve` that need no root, which `service` passes on. */
export function addServeFlags(command: Command): Command {
  command
    .addOption(
      new Option('--admin <host:port>', "the dashboard's address")
        .argParser(adminAddress)
        .default(adminAddress(ADMIN), ADMIN),
    )
    .option(
      '--workers <count>',
      'worker processes',
      wholeNumber,
      Math.min(availableParallelism(), 8),
    )
    .option('--no-access-log', "don't log requests")
    .option('--no-decision-cache', 'route every request afresh, also for a URL seen before')
    .addOption(
      new Option('--log-format <format>', "the format of Hostyard's own logs")
        .choices(['apache', 'json'])
        .default('apache'),
    )
    .option('--dashboard-url <url>', 'where browsers reach the dashboard, if by a name', httpUrl)
  return addCertificateFlags(addCgiFlags(command))
}

function adminAddress(text: string): ServeOptions['admin'] {
  const parts = splitHostPort(/^\d+$/.test(text) ? `127.0.0.1:${text}` : text)
  const port = parsePort(parts.port ?? '')
  if (port === null || !parts.host) throw new InvalidArgumentError(`It must be like ${ADMIN}.`)
  return { host: parts.host === '*' ? '0.0.0.0' : parts.host.replace(/^\[(.*)\]$/, '$1'), port }
}

function httpUrl(text: string): URL {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return new URL(text)
  throw new InvalidArgumentError('It must be a URL such as https://hostyard.example.com.')
}
