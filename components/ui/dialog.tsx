'use client'
import { X } from 'lucide-react'
import { Dialog as RadixDialog } from 'radix-ui'
import { useState, type FormEvent, type ReactNode } from 'react'
import { Button, IconButton } from './button.tsx'
import { classNames } from './class-names.ts'
import { Notice } from './notice.tsx'
import { useLeaveWarning } from './use-leave-warning.ts'

interface DialogProps {
  title: string
  description: ReactNode
  wide?: boolean
  footer?: ReactNode
  /** For what is shown only once: nothing closes it but its own buttons. */
  locked?: boolean
  onClose: () => void
  children?: ReactNode
}

/** A menu's item is gone by the time the dialog closes, so its button stands in for it. */
function findOpener(): Element | null {
  const menu = document.activeElement?.closest('[role=menu]')
  return (
    document.getElementById(menu?.getAttribute('aria-labelledby') ?? '') ?? document.activeElement
  )
}

function isTyping({ target }: FormEvent): boolean {
  return (
    target instanceof Element &&
    target.matches('textarea, input:not([type=checkbox], [type=radio])')
  )
}

/**
 * A modal that is open for as long as it is rendered. Once something is typed in it, Escape, a click
 * beside it and a reload ask first.
 */
export function Dialog({
  title,
  description,
  wide,
  footer,
  locked,
  onClose,
  children,
}: DialogProps) {
  const [opener] = useState(findOpener)
  const [typed, setTyped] = useState(false)
  const [asking, setAsking] = useState(false)
  useLeaveWarning(typed || Boolean(locked))
  function dismiss() {
    if (locked) return
    if (typed) setAsking(true)
    else onClose()
  }
  const discard = (
    <Button size="sm" onClick={onClose}>
      Discard and close
    </Button>
  )
  return (
    <RadixDialog.Root open onOpenChange={dismiss}>
      <RadixDialog.Portal>
        <RadixDialog.Overlay className="fixed inset-0 z-40 bg-scrim" />
        <RadixDialog.Content
          onInput={(event) => {
            if (isTyping(event)) setTyped(true)
            setAsking(false)
          }}
          onSubmitCapture={() => setAsking(false)}
          onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          className={classNames(
            'fixed inset-x-3 top-[6dvh] z-40 mx-auto flex max-h-[88dvh] flex-col rounded-xl border bg-surface shadow-pop outline-none',
            wide ? 'max-w-3xl' : 'max-w-md',
          )}
        >
          <div className="py-4 pr-12 pl-5 wrap-anywhere">
            <RadixDialog.Title className="text-base font-semibold">{title}</RadixDialog.Title>
            <RadixDialog.Description className="text-muted">{description}</RadixDialog.Description>
          </div>
          {asking && (
            <div className="px-5 pb-4">
              <Notice tone="warning" actions={discard}>
                Closing loses what you typed.
              </Notice>
            </div>
          )}
          {children && (
            <div className="flex flex-col gap-4 overflow-y-auto border-t px-5 py-4 *:shrink-0">
              {children}
            </div>
          )}
          {footer && (
            <div className="flex flex-wrap items-center justify-end gap-2 rounded-b-xl border-t bg-canvas px-5 py-3">
              {footer}
            </div>
          )}
          {!locked && (
            <IconButton
              icon={X}
              label="Close"
              onClick={onClose}
              className="absolute top-3 right-3"
            />
          )}
        </RadixDialog.Content>
      </RadixDialog.Portal>
    </RadixDialog.Root>
  )
}
