'use client'
import { useQuery } from '@tanstack/react-query'
import { useState } from 'react'
import { api, read } from '../api/client.ts'
import { Badge } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Copyable, CopyButton } from '../ui/copy.tsx'
import { count } from '../ui/count.ts'
import { Dialog } from '../ui/dialog.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { QrCode } from './qr-code.tsx'
import { SecretPrompt } from './secret-prompt.tsx'

const route = api['two-factor']

type Step =
  | { kind: 'start' | 'renew' | 'stop' }
  | { kind: 'scan'; secret: string; uri: string }
  | { kind: 'codes'; codes: string[] }

const PURPOSES = {
  start: 'Turn on two-factor sign-in',
  renew: 'Replace your recovery codes',
  stop: 'Turn off two-factor sign-in',
}

async function stepAfter(kind: keyof typeof PURPOSES, current: string): Promise<Step | null> {
  const json = { current }
  if (kind === 'start') return { kind: 'scan', ...(await read(route.start.$post({ json }))) }
  if (kind === 'renew') {
    return { kind: 'codes', ...(await read(route['recovery-codes'].$post({ json }))) }
  }
  await read(route.stop.$post({ json }))
  return null
}

function StepDialog({ step, go }: { step: Step; go: (next: Step | null) => void }) {
  const close = () => go(null)
  if (step.kind === 'codes') {
    const buttons = (
      <>
        <CopyButton text={step.codes.join('\n')} />
        <Button variant="primary" onClick={close}>
          I have saved them
        </Button>
      </>
    )
    const description = 'Each signs you in once without the app. They are shown only now.'
    return (
      <Dialog
        locked
        title="Recovery codes"
        description={description}
        footer={buttons}
        onClose={close}
      >
        <ul className="text-center font-mono leading-6">
          {step.codes.map((code) => (
            <li key={code}>{code}</li>
          ))}
        </ul>
      </Dialog>
    )
  }
  if (step.kind === 'scan') {
    const confirm = async (code: string) =>
      go({ kind: 'codes', ...(await read(route.confirm.$post({ json: { code } }))) })
    return (
      <SecretPrompt
        title="Scan this with an authenticator app"
        description="Or type the key into the app. Then enter the code that it shows."
        asks="code"
        send={confirm}
        onClose={close}
      >
        <QrCode text={step.uri} label="QR code of the key" />
        <Copyable text={step.secret} className="self-center" />
      </SecretPrompt>
    )
  }
  return (
    <SecretPrompt
      title={PURPOSES[step.kind]}
      description="First confirm that it is you."
      asks="password"
      send={async (password) => go(await stepAfter(step.kind, password))}
      onClose={close}
    />
  )
}

export function TwoFactor() {
  const state = useQuery({ queryKey: ['two-factor'], queryFn: () => read(route.$get()) })
  const [step, setStep] = useState<Step | null>(null)
  return (
    <Card title="Two-factor sign-in" description="Signing in also takes a code from an app.">
      <Loaded query={state}>
        {({ enabled, recoveryCodes }) => (
          <div className="flex flex-wrap items-center gap-2">
            <Badge dot tone={enabled ? 'success' : 'neutral'}>
              {enabled ? 'On' : 'Off'}
            </Badge>
            <p className="flex-1 basis-40 text-muted">
              {enabled && `${count(recoveryCodes, 'recovery code')} left`}
            </p>
            {enabled && (
              <Button onClick={() => setStep({ kind: 'renew' })}>New recovery codes</Button>
            )}
            <Button onClick={() => setStep({ kind: enabled ? 'stop' : 'start' })}>
              {enabled ? 'Turn off' : 'Turn on'}
            </Button>
          </div>
        )}
      </Loaded>
      {step && <StepDialog key={step.kind} step={step} go={setStep} />}
    </Card>
  )
}
