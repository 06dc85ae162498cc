import { InputError } from '../../analysis/input.ts'
import { authorityName, type AuthorityChoice } from '../../model/certificate-authority.ts'
import { newKey } from '../keys.ts'
import { readCertificates } from '../upload.ts'
import type { Account } from './account.ts'
import { withSession } from './client.ts'
import { isUntrusted } from './explain.ts'
import { AcmeProblem } from './problem.ts'

const TIME_LIMIT_MS = 60_000

/** Opens an account, or with the same authority updates the one there is. Throws InputError. */
export async function register(
  choice: AuthorityChoice,
  acceptedBy: string,
  old: Account | null,
): Promise<Account> {
  const { directoryUrl, email, externalAccount } = choice
  const caCertificate = choice.caCertificate?.trim()
    ? readCertificates('caCertificate', choice.caCertificate).join('')
    : null
  const same = old?.authority.directoryUrl === directoryUrl && !externalAccount ? old : null
  const key = same?.key ?? newKey()
  const options = {
    directoryUrl,
    caCertificate,
    accountKey: key,
    externalAccountBinding: externalAccount && {
      kid: externalAccount.keyId,
      hmacKey: externalAccount.hmacKey,
    },
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
  }
  try {
    return await withSession(options, async ({ client }) => {
      const terms = await client.getTermsOfServiceUrl()
      const contact = email ? [`mailto:${email}`] : []
      await client.createAccount({ termsOfServiceAgreed: true, contact })
      const authority = {
        name: authorityName(directoryUrl),
        directoryUrl,
        email: email ?? null,
        caCertificate,
        externalKeyId: externalAccount?.keyId ?? same?.authority.externalKeyId ?? null,
        termsUrl: /^https?:\/\//.test(terms) ? terms : null,
        acceptedAt: new Date().toISOString(),
        acceptedBy,
      }
      return { authority, key, url: client.getAccountUrl() }
    })
  } catch (error) {
    // An account that the authority has closed can only be replaced.
    if (same && error instanceof AcmeProblem && error.type === 'unauthorized') {
      return register(choice, acceptedBy, null)
    }
    throw refusalOf(error as Error, choice)
  }
}

function refusalOf(error: Error, { directoryUrl, externalAccount }: AuthorityChoice): InputError {
  const name = authorityName(directoryUrl)
  const type = error instanceof AcmeProblem ? error.type : ''
  if (isUntrusted(error)) {
    const way = 'Give the certificate of the root that signed it.'
    return new InputError(
      'caCertificate',
      `${name}'s own certificate isn't trusted here (${error.message}). ${way}`,
    )
  }
  if (type === 'unreachable') {
    return new InputError('directoryUrl', `Can't reach ${name}: ${error.message}.`)
  }
  if (type === 'externalAccountRequired') {
    const message = `${name} needs external account binding. Give the key ID and the HMAC key from your account there.`
    return new InputError('externalAccount', message)
  }
  if (type === 'not-acme') return new InputError('directoryUrl', error.message)
  const refused = `${name} refused the account: ${error.message}`
  if (type.endsWith('Contact')) return new InputError('email', refused)
  const aboutBinding = externalAccount && (type === 'unauthorized' || type === 'malformed')
  return new InputError(aboutBinding ? 'externalAccount' : 'directoryUrl', refused)
}
