import { accessSync, constants, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { InvalidArgumentError, Option, type Command } from 'commander'
import { isOn } from '../environment.ts'

export interface CertificateFlags {
  dnsHook?: string
  adminHttps?: string | true
  adminCert?: string
  adminKey?: string
}

const options = () => [
  new Option('--dns-hook <program>', 'makes and removes the DNS records for DNS-01').argParser(
    program,
  ),
  new Option(
    '--admin-https [certificate]',
    "serve the dashboard over HTTPS, with a managed certificate's id or else the local authority",
  )
    .argParser((text) => isOn(text) || text)
    .conflicts(['adminCert', 'adminKey']),
  new Option('--admin-cert <file>', 'serve the dashboard over HTTPS, with this certificate'),
  new Option('--admin-key <file>', "that certificate's key, if it is in another file"),
]

/** A hook runs a program, so only whoever starts the server can set one. */
export function addCertificateFlags(serve: Command): Command {
  return options().reduce((command, option) => command.addOption(option), serve)
}

function program(text: string): string {
  try {
    accessSync(text, constants.X_OK)
    if (statSync(text).isFile()) return resolve(text)
  } catch {
    // Every cause has the same way out.
  }
  throw new InvalidArgumentError('It must be the path of an executable file, with no arguments.')
}
