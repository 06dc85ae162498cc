import { setTimeout as sleep } from 'node:timers/promises'
import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import type { Certificate } from '../../model/certificate.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { idParam, jsonOption, readInput, type JsonOption } from '../options.ts'
import { print, show, warn } from '../output.ts'
import { certificateLines, certificateTable } from '../print/certificate.ts'
import { addAuthorityCommand } from './certificate-authority.ts'

const POLL_MS = 250

const FORCE = ['--force', 'go ahead although it would stop covering a site'] as const

type WaitFlags = JsonOption & { wait?: boolean; force?: boolean }
type AddFlags = WaitFlags & { local?: boolean; dns?: boolean; follow: boolean }
type UploadFlags = WaitFlags & { chain?: string; replace?: string }

export function addCertificateCommands(program: Command): void {
  const group = program.command('certificate').description('get, renew and list certificates')
  const ordering = (syntax: string) =>
    group
      .command(syntax)
      .option('--no-wait', "don't wait for the authority")
      .addOption(jsonOption())

  group
    .command('list')
    .description('list the managed certificates, and those that vhosts name by file')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) =>
        read(client.certificates.$get({ query: {} })),
      )
      show(flags, { certificates: items }, () => certificateTable(items))
    })

  group
    .command('show <id>')
    .description('show a certificate, with its last attempt and its files')
    .addOption(jsonOption())
    .action(async (id: string, flags: JsonOption, command: Command) => {
      const found = await withClient(command, (client) => fetchOne(client, id))
      show(flags, found, () => certificateLines(found))
    })

  ordering('add <names...>')
    .description('order a certificate from the chosen authority')
    .option('--local', 'have the local authority issue it')
    .option('--dns', 'prove every name by DNS-01')
    .option('--no-follow', "keep its names when its sites' names change")
    .action((names: string[], flags: AddFlags, command: Command) => {
      const { local, dns, follow } = flags
      const json = local
        ? ({ source: 'local', names, follow } as const)
        : ({ source: 'acme', names, follow, challenge: dns ? 'dns-01' : 'auto' } as const)
      return report(command, flags, (client) => read(client.certificates.$post({ json })))
    })

  ordering('names <id> <names...>')
    .description("set a certificate's names")
    .option(...FORCE)
    .action((id: string, names: string[], flags: WaitFlags, command: Command) =>
      report(command, flags, (client) =>
        read(
          client.certificates[':id'].$patch({ ...idParam(id), ...forced(flags), json: { names } }),
        ),
      ),
    )

  ordering('renew <id>')
    .description('renew a certificate now')
    .option('--new-key', 'replace its key too')
    .action((id: string, flags: WaitFlags & { newKey?: boolean }, command: Command) => {
      const query = { newKey: String(flags.newKey ?? false) }
      return report(command, flags, (client) =>
        read(client.certificates[':id'].renew.$post({ ...idParam(id), query })),
      )
    })

  group
    .command('upload <certificate> <key>')
    .description('add a certificate of your own; HOSTYARD_KEY_PASSPHRASE opens an encrypted key')
    .option('--chain <file>', "its issuers' certificates")
    .option('--replace <id>', 'put it in the place of an earlier upload')
    .option(...FORCE)
    .addOption(jsonOption())
    .action(async (certificate: string, key: string, flags: UploadFlags, command: Command) => {
      const text = async (file: string) => (await readInput(file)).toString()
      const json = {
        certificate: await text(certificate),
        key: await text(key),
        chain: flags.chain && (await text(flags.chain)),
        passphrase: process.env.HOSTYARD_KEY_PASSPHRASE,
      }
      await report(command, flags, ({ certificates }) =>
        flags.replace === undefined
          ? read(certificates.$post({ json: { source: 'upload', ...json } }))
          : read(certificates[':id'].$put({ ...idParam(flags.replace), ...forced(flags), json })),
      )
    })

  ordering('undo <id>')
    .description("take back the last change of a certificate's names, or its last replacement")
    .option(...FORCE)
    .action((id: string, flags: WaitFlags, command: Command) =>
      report(command, flags, async (client) => {
        const changes = client['file-changes']
        const query = { kind: 'certificate', name: id, limit: '1' } as const
        const [last] = (await read(changes.$get({ query }))).items
        if (!last) throw new CommandError(`No change of the certificate ${id} is recorded.`)
        await read(changes[':id'].undo.$post({ ...idParam(String(last.id)), ...forced(flags) }))
        return fetchOne(client, id)
      }),
    )

  group
    .command('remove <id>')
    .description('delete a certificate that no site uses, and its key')
    .action(async (id: string, _: unknown, command: Command) => {
      await withClient(command, (client) => read(client.certificates[':id'].$delete(idParam(id))))
      print(`Removed the certificate ${id}.`)
    })

  group
    .command('root')
    .description("print the local authority's root, for a device to trust")
    .action(async (_: unknown, command: Command) => {
      const root = await withClient(command, (client) =>
        read(client['local-authority'].root.$get()),
      )
      print(root.trimEnd())
    })

  addAuthorityCommand(group)
}

function forced({ force = false }: WaitFlags) {
  return { query: { force: String(force) } }
}

function fetchOne(client: Client, id: string): Promise<Certificate> {
  return read(client.certificates[':id'].$get(idParam(id)))
}

/** Makes a change, waits for the order that it starts, and exits with 1 if that fails. */
function report(
  command: Command,
  flags: WaitFlags,
  change: (client: Client) => Promise<Certificate>,
) {
  return withClient(command, async (client) => {
    let certificate = await change(client)
    const isServing = (await read(client.status.$get())).liveRevision !== null
    while (certificate.state === 'pending' && isServing && flags.wait) {
      await sleep(POLL_MS)
      certificate = await fetchOne(client, certificate.id)
    }
    show(flags, certificate, () => certificateLines(certificate))
    if (certificate.state === 'pending' && !isServing)
      warn('It is ordered when the server next runs.')
    if (certificate.state !== 'pending' && certificate.lastAttempt?.failure) process.exitCode = 1
  })
}
