// Apart from the schemas, so that a command can name these without loading Zod.

/** Any other ACME directory works too. */
export const knownAuthorities = [
  {
    id: 'letsencrypt',
    name: "Let's Encrypt",
    directoryUrl: 'https://acme-v02.api.letsencrypt.org/directory',
    termsUrl: 'https://letsencrypt.org/repository/',
    needsBinding: false,
  },
  {
    id: 'letsencrypt-staging',
    name: "Let's Encrypt staging",
    directoryUrl: 'https://acme-staging-v02.api.letsencrypt.org/directory',
    termsUrl: 'https://letsencrypt.org/repository/',
    needsBinding: false,
  },
  {
    id: 'zerossl',
    name: 'ZeroSSL',
    directoryUrl: 'https://acme.zerossl.com/v2/DV90',
    termsUrl: 'https://zerossl.com/terms/',
    needsBinding: true,
  },
  {
    id: 'google',
    name: 'Google Trust Services',
    directoryUrl: 'https://dv.acme-v02.api.pki.goog/directory',
    termsUrl: 'https://pki.goog/repository/',
    needsBinding: true,
  },
]
