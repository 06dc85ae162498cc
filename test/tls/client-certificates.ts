import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const NEW_KEY = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes']

function issue(folder: string, name: string, issuer: string | undefined, isAuthority: boolean) {
  if (existsSync(join(folder, `${name}.crt`))) return
  const signer = issuer ? ['-CA', `${issuer}.crt`, '-CAkey', `${issuer}.key`] : []
  const own = ['-keyout', `${name}.key`, '-out', `${name}.crt`, '-subj', `/O=Tests, Ltd/CN=${name}`]
  const role = ['-addext', `basicConstraints=critical,CA:${isAuthority}`]
  const args = ['req', '-x509', ...NEW_KEY, ...own, ...signer, ...role]
  execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' })
}

/** A client's key and chain. `issuers` start at the root, and each is kept as NAME.crt. */
export function clientCertificate(folder: string, name: string, ...issuers: string[]) {
  const chain = [...issuers, name]
  chain.forEach((one, index) => issue(folder, one, chain[index - 1], one !== name))
  const read = (file: string) => readFileSync(join(folder, file), 'utf8')
  const sent = chain.slice(1).toReversed()
  return { key: read(`${name}.key`), cert: sent.map((one) => read(`${one}.crt`)).join('') }
}
