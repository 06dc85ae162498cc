import { resolve } from 'node:path'
import { Option, type Command } from 'commander'
import { read } from '../../api/client.ts'
import type { HttpsWish } from '../../model/https.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { addWriteFlags, idParam, wholeNumber, writeQuery, type WriteFlags } from '../options.ts'
import { show } from '../output.ts'
import { outcomeLines, section } from '../print/outcome.ts'
import { vhostIdOf } from './history.ts'

interface OnFlags extends WriteFlags, Omit<HttpsWish, 'enabled' | 'certificate'> {
  certificate?: string
  certificateFile?: string
  keyFile?: string
}

function certificateOf({
  certificate,
  certificateFile,
  keyFile,
}: OnFlags): HttpsWish['certificate'] {
  if (certificateFile !== undefined) {
    return { certificateFile: resolve(certificateFile), keyFile: keyFile && resolve(keyFile) }
  }
  if (keyFile !== undefined) throw new CommandError('--key-file needs --certificate-file.')
  if (certificate === undefined || certificate === 'acme' || certificate === 'local')
    return certificate
  return { id: certificate }
}

function setSwitch(command: Command, site: string, flags: WriteFlags, json: HttpsWish) {
  return withClient(command, async (client) => {
    const input = { ...idParam(await vhostIdOf(client, site)), query: writeQuery(flags), json }
    const outcome = await read(client.vhosts[':id'].https.$put(input))
    show(flags, outcome, () => outcomeLines(outcome))
  })
}

export function addHttpsCommands(program: Command): void {
  const group = program.command('https').description("set a site's HTTPS switch")
  const files = new Option('--certificate-file <file>', 'a certificate on this machine')

  addWriteFlags(group.command('on <site>'))
    .description('set up the listener, the certificate and the redirect, or change them')
    .option('--certificate <source>', 'acme, local or the id of one; by default, as its names suit')
    .addOption(files.conflicts('certificate'))
    .option('--key-file <file>', "that certificate's key")
    .option('--port <port>', 'the port: by default 443 beside 80, else 8443', wholeNumber)
    .option('--public-port <port>', 'the port to redirect to, if a router maps one', wholeNumber)
    .option('--redirect', 'redirect plain HTTP (the default)')
    .option('--no-redirect', 'serve plain HTTP too')
    .option('--hsts', 'tell browsers to use HTTPS alone, for a year')
    .option('--no-hsts', "don't (the default)")
    .option('--http2', 'offer HTTP/2 (the default)')
    .option('--no-http2', 'speak HTTP/1.1 alone')
    .action((site: string, flags: OnFlags, command: Command) => {
      const { port, publicPort, redirect, hsts, http2 } = flags
      const choices = { port, publicPort, redirect, hsts, http2, certificate: certificateOf(flags) }
      return setSwitch(command, site, flags, { enabled: true, ...choices })
    })

  addWriteFlags(group.command('off <site>'))
    .description('serve a site over plain HTTP alone')
    .action((site: string, flags: WriteFlags, command: Command) =>
      setSwitch(command, site, flags, { enabled: false }),
    )

  addWriteFlags(group.command('merge <site>'))
    .description('make one site of its HTTP and HTTPS vhosts')
    .action((site: string, flags: WriteFlags, command: Command) =>
      withClient(command, async (client) => {
        const id = await vhostIdOf(client, site, { anyWillDo: true })
        const { merge } = await read(client.vhosts[':id'].https.$get(idParam(id)))
        if (!merge) throw new CommandError(`${site} has no twin of its name on the other scheme.`)
        const json = { edits: merge.edits, message: flags.message ?? merge.summary }
        const outcome = await read(client.changes.$post({ query: writeQuery(flags), json }))
        show(flags, { ...outcome, dropped: merge.dropped }, () => [
          ...outcomeLines(outcome),
          ...section('Dropped from the plain vhost', merge.dropped),
        ])
      }),
    )
}
