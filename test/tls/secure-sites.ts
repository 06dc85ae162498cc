import { testAuthority, testCertificate } from '../support/certificates.ts'
import { startSites, vhostWith } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

/** A worker on one port, with an authority whose root is `ca`, and a front page in `www`. */
export async function startSecureSites() {
  const port = await unusedPort()
  const sites = await startSites({ listen: [`127.0.0.1:${port}`] })
  const authority = await testAuthority('Root')
  sites.write('www/index.html', 'front')

  /** Writes STEM.crt and STEM.key, and gives the lines that serve them. */
  async function pair(stem: string, ...names: string[]) {
    const { certificate, key } = await testCertificate(names, authority)
    const [crt, pem] = [sites.write(`${stem}.crt`, certificate), sites.write(`${stem}.key`, key)]
    return `SSLEngine on\nSSLCertificateFile ${crt}\nSSLCertificateKeyFile ${pem}`
  }

  /** Replaces the vhosts with these, by name. */
  function load(vhosts: Record<string, string>) {
    const put = Object.entries(vhosts).map(([serverName, lines], position) =>
      vhostWith(lines, { serverName, position, documentRoot: `${sites.root}/www` }),
    )
    const remove = sites.table.config().vhosts.flatMap(({ id }) => (id in vhosts ? [] : id))
    return sites.apply({ put, remove })
  }

  return {
    ...sites,
    port,
    authority,
    ca: sites.write('root.crt', authority.certificate),
    pair,
    load,
  }
}
