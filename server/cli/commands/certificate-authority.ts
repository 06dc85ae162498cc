import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import type { AuthorityChoice } from '../../model/certificate-authority.ts'
import { knownAuthorities } from '../../model/known-authorities.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { jsonOption, readInput, type JsonOption } from '../options.ts'
import { show } from '../output.ts'
import { authorityLines } from '../print/certificate.ts'

interface Flags extends JsonOption {
  acceptTerms?: boolean
  email?: string
  caFile?: string
  eabKeyId?: string
  forget?: boolean
}

export function addAuthorityCommand(group: Command): void {
  const ids = knownAuthorities.map(({ id }) => id).join(', ')
  group
    .command('authority [directory]')
    .description(`show the ACME authority, or choose one: ${ids}, or a directory's URL`)
    .option('--accept-terms', "accept the authority's terms")
    .option('--email <address>', 'where the authority may write to')
    .option('--ca-file <file>', "the root behind a private directory's HTTPS")
    .option('--eab-key-id <id>', 'for external account binding, with HOSTYARD_EAB_HMAC_KEY set')
    .option('--forget', 'forget the account, and order nothing more')
    .addOption(jsonOption())
    .action(async (directory: string | undefined, flags: Flags, command: Command) => {
      const json = directory === undefined ? null : await choiceOf(directory, flags)
      const status = await withClient(command, async (client) => {
        const route = client['certificate-authority']
        if (flags.forget) await read(route.$delete())
        return json ? read(route.$put({ json })) : read(route.$get())
      })
      show(flags, status, () => authorityLines(status))
    })
}

async function choiceOf(directory: string, flags: Flags): Promise<AuthorityChoice> {
  const known = knownAuthorities.find(({ id }) => id === directory)
  if (!flags.acceptTerms) {
    const terms = known ? `the terms at ${known.termsUrl}` : "the authority's terms"
    throw new CommandError(`Read ${terms}, and then add --accept-terms. Nothing was contacted.`)
  }
  // A flag's value would show in the list of processes.
  const hmacKey = process.env.HOSTYARD_EAB_HMAC_KEY ?? ''
  if (flags.eabKeyId && !hmacKey) {
    throw new CommandError('--eab-key-id needs its HMAC key in the variable HOSTYARD_EAB_HMAC_KEY.')
  }
  return {
    directoryUrl: known?.directoryUrl ?? directory,
    acceptTerms: true,
    email: flags.email,
    caCertificate: flags.caFile && (await readInput(flags.caFile)).toString(),
    externalAccount: flags.eabKeyId ? { keyId: flags.eabKeyId, hmacKey } : undefined,
  }
}
