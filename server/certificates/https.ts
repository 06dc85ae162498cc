import { inspectPair } from '../analysis/certificates.ts'
import { httpsEdits } from '../analysis/https/switch.ts'
import { InputError } from '../analysis/input.ts'
import { fittingCertificate, isLocalName, namesOfSite } from '../model/certificate-names.ts'
import type { Vhost } from '../model/config.ts'
import { readHttps, usualHttps } from '../model/https-switch.ts'
import type { Https, HttpsWish } from '../model/https.ts'
import { vhostLabel } from '../model/label.ts'
import { planCertificate } from './actions.ts'
import { listCertificates, showCertificate } from './views.ts'
import type { Changes } from '../changes/changes.ts'
import type { Certificates } from './certificates.ts'
import { changeForEdits } from '../changes/edits.ts'
import { getVhost } from '../changes/vhosts.ts'
import { write, type WriteOptions } from '../changes/write.ts'

type Files = Pick<Https, 'certificateFile' | 'keyFile'>

/** One name that an authority can't prove would fail the order for all of them. */
function namesFor(certificates: Certificates, vhost: Vhost, source: 'acme' | 'local'): string[] {
  const all = namesOfSite(vhost)
  if (all.length === 0) {
    throw new InputError('certificate', 'A certificate needs a name, and the site has none.')
  }
  const hasHook = certificates.renewals?.dnsHook !== null
  const provable = all.filter((name) => !isLocalName(name) && (hasHook || !name.startsWith('*')))
  return source === 'acme' && provable.length > 0 ? provable : all
}

/** A certificate that is at hand and covers the site, as after its switch was off for a while. */
async function fitting(certificates: Certificates, vhost: Vhost): Promise<Files | undefined> {
  const found = fittingCertificate(await listCertificates(certificates), namesOfSite(vhost))
  return found && { certificateFile: found.certificateFile, keyFile: found.keyFile }
}

/**
 * Sets a site's HTTPS switch as one revision. A certificate is made only once that is stored. A dry
 * run shows the files that it is likely to have.
 */
export async function switchHttps(
  changes: Changes,
  certificates: Certificates,
  id: string,
  { enabled, certificate: asked, ...choices }: HttpsWish,
  options: WriteOptions,
) {
  const site = () => getVhost(changes.stored, id)
  const message =
    options.message ?? `${enabled ? 'Set up' : 'Turn off'} HTTPS for ${vhostLabel(site())}`
  const apply = (files: Partial<Files>, dryRun = options.dryRun) =>
    write(changes, { ...options, message, dryRun }, () => {
      const next = { ...(readHttps(site()) ?? usualHttps(site())), ...choices, ...files }
      const edits = httpsEdits(changes.stored.table, site(), enabled ? next : null)
      return { change: changeForEdits(changes.stored, edits) }
    })

  const usual = namesOfSite(site()).every(isLocalName) ? 'local' : 'acme'
  const certificate =
    asked ?? (readHttps(site()) ? null : ((await fitting(certificates, site())) ?? usual))
  if (!enabled || certificate === null) return apply({})
  if (typeof certificate === 'object') {
    const { certificateFile, keyFile = '' } =
      'id' in certificate ? await showCertificate(certificates, certificate.id) : certificate
    // Files are read only once the change is known to be allowed.
    await apply({ certificateFile, keyFile }, true)
    // The redirect would send every visitor to a handshake that fails.
    const { trouble } = inspectPair(certificates.files, certificateFile, keyFile || certificateFile)
    if (trouble !== null && !('id' in certificate))
      throw new InputError('certificate', `${trouble}. Nothing was changed.`)
    return apply({ certificateFile, keyFile })
  }
  const names = namesFor(certificates, site(), certificate)
  const likely = certificates.store.filesOf((names[0] ?? '').replace('*', 'wildcard'))
  const tried = await apply(likely, true)
  if (options.dryRun) return tried
  const { certificateFile, keyFile } = await planCertificate(certificates, {
    source: certificate,
    names,
  })
  return apply({ certificateFile, keyFile })
}
