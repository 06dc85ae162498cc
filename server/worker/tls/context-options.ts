import { constants } from 'node:crypto'
import type { TlsOptions } from 'node:tls'
import { chooseProtocol } from '../../directives/tls/alpn.ts'
import { cipherOption } from '../../directives/tls/ciphers.ts'
import type { TlsSettings } from '../../directives/tls/settings.ts'
import type { Credentials, Trust } from '../../routing/tls/credentials.ts'

export function contextOptions(settings: TlsSettings, own: Credentials, trust: Trust): TlsOptions {
  const { versions, client, alpn } = settings
  // A resumed session shows no certificate, so where clients are checked none is resumed.
  const resumes = settings.tickets && client.mode === 'none'
  return {
    cert: own.certificates,
    key: own.keys,
    // Even when it is empty, this keeps Node from trusting the public authorities.
    ca: trust.authorities,
    crl: trust.revocations,
    requestCert: client.mode !== 'none',
    rejectUnauthorized: client.mode === 'require',
    minVersion: versions[0],
    maxVersion: versions.at(-1),
    ciphers: cipherOption(settings.ciphers, settings.suites),
    honorCipherOrder: settings.honorsCipherOrder,
    dhparam: 'auto',
    secureOptions: constants.SSL_OP_NO_RENEGOTIATION | (resumes ? 0 : constants.SSL_OP_NO_TICKET),

    ALPNCallback: ({ protocols }) => chooseProtocol(alpn, protocols),
  }
}
