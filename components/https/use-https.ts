import { useMutation } from '@tanstack/react-query'
import { useEffect, useRef, useState } from 'react'
import {
  fittingCertificate,
  isLocalName,
  namesOfSite,
} from '../../server/model/certificate-names.ts'
import { readHttps, usualHttps, withHttps } from '../../server/model/https-switch.ts'
import type { Https } from '../../server/model/https.ts'
import { planCertificate, useCertificates } from '../certificates/use-certificates.ts'
import { useEditor } from '../editor/editor-context.ts'

/** The HTTPS switch of the site that is being edited. */
export function useHttps() {
  const { fields, update } = useEditor()
  const certificates = useCertificates({ planned: true }).data ?? []
  const [isChoosing, setChoosing] = useState(false)
  const https = readHttps(fields)
  const names = namesOfSite(fields)
  const setTo = (next: Https | null) =>
    update(({ fields, listen }) => ({
      fields: { ...fields, ...withHttps(fields, next) },
      listen: listen || next !== null,
      typed: null,
    }))
  const change = (part: Partial<Https>) => https && setTo({ ...https, ...part })

  // The site may have been edited further by the time that its certificate comes.
  const latest = useRef(change)
  useEffect(() => {
    latest.current = change
  })
  const plan = useMutation({
    meta: { changes: ['certificates'] },
    mutationFn: () => planCertificate({ source: 'local', names, siteNames: names }),
    onSuccess: ({ certificateFile, keyFile }) => latest.current({ certificateFile, keyFile }),
  })

  /** A local certificate is planned unasked. An order from an authority waits for a click. */
  function turnOn() {
    const fitting = fittingCertificate(certificates, names)
    const { certificateFile = '', keyFile = '' } = fitting ?? {}
    setTo({ ...usualHttps(fields), certificateFile, keyFile })
    if (fitting || names.length === 0) return
    if (names.every(isLocalName)) plan.mutate()
    else setChoosing(true)
  }

  const turnOff = () => setTo(null)
  const stopChoosing = () => setChoosing(false)
  return { https, names, change, turnOn, turnOff, isChoosing, stopChoosing }
}

export interface HttpsFieldProps {
  https: Https
  onChange: (part: Partial<Https>) => void
}
