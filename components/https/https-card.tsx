'use client'
import { useId } from 'react'
import { checksClients, isOfSwitch, plainAddresses } from '../../server/model/https-switch.ts'
import { NewCertificateDialog } from '../certificates/new-certificate-dialog.tsx'
import { RemarksAt } from '../editor/anchor.tsx'
import { useEditor } from '../editor/editor-context.ts'
import { Card } from '../ui/card.tsx'
import { Checkbox, Switch } from '../ui/toggle.tsx'
import { CertificateField } from './certificate-field.tsx'
import { MergeOffer } from './merge-offer.tsx'
import { PortFields } from './port-fields.tsx'
import { useHttps } from './use-https.ts'

/** The one switch that gives a site its listener, its certificate and the redirect. */
export function HttpsCard() {
  const id = useId()
  const { fields, subject } = useEditor()
  const { https, names, change, turnOn, turnOff, isChoosing, stopChoosing } = useHttps()
  const isLocked = https !== null && checksClients(fields)
  const isServedPlain = plainAddresses(fields).length > 0 && !https?.redirect
  return (
    <Card>
      <div role="group" aria-label="HTTPS settings" className="flex flex-col gap-4">
        <div className="flex items-center gap-3">
          <Switch
            id={id}
            checked={https !== null}
            disabled={isLocked}
            onCheckedChange={(on) => (on ? turnOn() : turnOff())}
          />
          <label htmlFor={id} className="font-medium">
            HTTPS
          </label>
          <p className="min-w-0 flex-1 text-xs text-muted">
            {isLocked
              ? 'It stays on while the site asks clients for a certificate.'
              : !https
                ? 'Sets up the listener, a certificate and the redirect from HTTP.'
                : `On port ${https.port}${isServedPlain ? ', beside plain HTTP' : ''}.`}
          </p>
          <code className="text-[11px] text-muted max-sm:hidden">SSLEngine</code>
        </div>
        {subject.kind === 'site' && <MergeOffer id={subject.id} />}
        {https && (
          <>
            {!https.certificateFile && (
              <p className="text-xs text-muted">
                It needs a certificate. Once the site has a name, choose one or make a new one.
              </p>
            )}
            <CertificateField https={https} names={names} onChange={change} />
            <div className="flex flex-col gap-2">
              <Checkbox
                directive="HTTPSRedirect"
                checked={https.redirect}
                onChange={(redirect) => change({ redirect })}
              >
                Redirect HTTP to HTTPS, once the certificate is issued
              </Checkbox>
              <Checkbox directive="HSTS" checked={https.hsts} onChange={(hsts) => change({ hsts })}>
                Tell browsers to refuse plain HTTP for this name, for a year
              </Checkbox>
              <Checkbox
                directive="Protocols"
                checked={https.http2}
                onChange={(http2) => change({ http2 })}
              >
                Offer HTTP/2
              </Checkbox>
            </div>
            <div>
              <PortFields https={https} onChange={change} />
              {fields.directives.map(
                (one, index) => isOfSwitch(one) && <RemarksAt key={index} path={[index]} />,
              )}
            </div>
          </>
        )}
      </div>
      {isChoosing && (
        <NewCertificateDialog
          names={names}
          onAdded={({ certificateFile, keyFile }) => change({ certificateFile, keyFile })}
          onClose={stopChoosing}
        />
      )}
    </Card>
  )
}
