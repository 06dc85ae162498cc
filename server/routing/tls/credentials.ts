import { createPrivateKey, X509Certificate } from 'node:crypto'
import type { Files, Pem, Reader } from '../../directives/files.ts'
import type { ClientCheck, KeyPair, TlsSettings } from '../../directives/tls/session.ts'

/** What a handshake needs from the disk, as PEM. */
export interface Credentials {
  /** That of the first pair. */
  leaf: X509Certificate
  /** Each is a certificate and its chain. */
  certificates: string[]
  keys: string[]
}

export interface Trust {
  authorities: string[]
  revocations: string[]
}

/** Says what is wrong with a file, as a sentence with no final stop. */
export class UnusableFile extends Error {}

/** The disk, or what was read from it earlier. */
export interface PemFiles {
  load(
    path: string,
    parse: typeof parsePem,
    reader: Reader,
  ): { value: Pem } | 'missing' | 'forbidden'
}

export function parsePem(bytes: Buffer): Pem {
  const text = bytes.toString('latin1')
  const blocks =
    text.match(
      /-----BEGIN ([A-Z\d ]+)-----[\w\s+/=:,]*(?:-\w[\w\s+/=:,]*){0,9}-----END \1-----/g,
    ) ?? []
  const ofKind = (kind: string) => blocks.filter((block) => block.endsWith(` ${kind}-----`))
  return {
    certificates: ofKind('CERTIFICATE'),
    revocations: ofKind('CRL'),
    key: ofKind('PRIVATE KEY')[0],
    isCutShort: text.split('-----BEGIN ').length - 1 > blocks.length,
  }
}

function read(files: PemFiles, path: string, reader: Reader = 'root'): Pem {
  const loaded = files.load(path, parsePem, reader)
  if (loaded === 'missing') throw new UnusableFile(`${path} doesn't exist`)
  if (loaded === 'forbidden') throw new UnusableFile(`${path} can't be read by Hostyard's user`)
  if (loaded.value.isCutShort) throw new UnusableFile(`${path} is cut short`)
  return loaded.value
}

function parsed<T>(parse: () => T, complaint: string): T {
  try {
    return parse()
  } catch {
    throw new UnusableFile(complaint)
  }
}

/** A parsed file stands for its version, so a pair is checked once for each version of its files. */
const checked = new WeakMap<Pem, { keyFile: Pem; leaf: X509Certificate }>()

function readPair(files: PemFiles, { certificate, key }: KeyPair) {
  const [own, keyFile] = [read(files, certificate.path), read(files, key.path)]
  let known = checked.get(own)
  if (known?.keyFile !== keyFile) {
    const leaf = parsed(
      () => new X509Certificate(own.certificates[0] ?? ''),
      `${certificate.path} holds no certificate`,
    )
    const fault = keyFile.key?.includes('ENCRYPTED')
      ? 'is locked with a passphrase'
      : 'holds no private key'
    if (
      !leaf.checkPrivateKey(
        parsed(() => createPrivateKey(keyFile.key ?? ''), `${key.path} ${fault}`),
      )
    ) {
      throw new UnusableFile(`${key.path} holds another key than that of ${certificate.path}`)
    }
    checked.set(own, (known = { keyFile, leaf }))
  }
  return { leaf: known.leaf, certificates: own.certificates, key: keyFile.key ?? '' }
}

/** Throws `UnusableFile`. */
export function readCredentials(
  files: PemFiles,
  { pairs, chain }: Pick<TlsSettings, 'pairs' | 'chain'>,
): Credentials {
  const all = pairs.map((pair) => readPair(files, pair))
  const [first] = all
  if (!first) throw new UnusableFile('it has no SSLCertificateFile')
  const links = chain && read(files, chain.path).certificates
  if (links?.length === 0) throw new UnusableFile(`${chain?.path} holds no certificate`)
  const withChain = ([leaf, ...rest]: string[]) =>
    [leaf, ...(links ?? rest).filter((one) => one !== leaf)].join('\n')
  return {
    leaf: first.leaf,
    certificates: all.map(({ certificates }) => withChain(certificates)),
    keys: all.map(({ key }) => key),
  }
}

/** As OpenSSL does, a folder counts only the names that `openssl rehash` gives. */
function gather(files: Files, file: string | null, folder: string | null): Pem[] {
  const names = folder === null ? [] : files.list(folder)
  if (!names) throw new UnusableFile(`${folder} can't be listed`)
  const hashed = names.filter((name) => /^[\da-f]{8}\.r?\d+$/.test(name))
  const inFolder = hashed.map((name) => read(files, `${folder}/${name}`, 'worker'))
  return file === null ? inFolder : [read(files, file), ...inFolder]
}

/** Whom a check of clients trusts. Throws `UnusableFile`. */
export function readTrust(files: Files, check: ClientCheck): Trust {
  if (check.mode === 'none') return { authorities: [], revocations: [] }
  const { authorityFile, authorityFolder, revocationFile, revocationFolder } = check
  const authorities = gather(files, authorityFile, authorityFolder).flatMap(
    (pem) => pem.certificates,
  )
  const revocations = gather(files, revocationFile, revocationFolder).flatMap(
    (pem) => pem.revocations,
  )
  if (authorities.length === 0 && check.mode === 'require') {
    throw new UnusableFile('SSLCACertificateFile gives no authority to check clients against')
  }
  if (check.checksRevocation && revocations.length === 0) {
    throw new UnusableFile('SSLCARevocationFile gives no list to check clients against')
  }
  return { authorities, revocations }
}
