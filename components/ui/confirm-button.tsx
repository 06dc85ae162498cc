'use client'
import { useState, type ComponentProps } from 'react'
import { Button } from './button.tsx'
import { Dialog } from './dialog.tsx'

interface ConfirmButtonProps extends Omit<ComponentProps<typeof Button>, 'onClick'> {
  question: string
  consequence: string
  onConfirm: () => void
}

/** A button that asks first. It is for what no revision records, and so no rollback undoes. */
export function ConfirmButton({ question, consequence, onConfirm, ...props }: ConfirmButtonProps) {
  const [asking, setAsking] = useState(false)
  const close = () => setAsking(false)
  const confirm = () => {
    close()
    onConfirm()
  }
  const buttons = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="danger" onClick={confirm}>
        {props.children}
      </Button>
    </>
  )
  return (
    <>
      <Button {...props} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog title={question} description={consequence} footer={buttons} onClose={close} />
      )}
    </>
  )
}
