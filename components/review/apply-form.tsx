'use client'
import { useState, type ReactNode } from 'react'
import type { Review } from '../../server/model/review.ts'
import { Button } from '../ui/button.tsx'
import { Input } from '../ui/input.tsx'
import { Notice } from '../ui/notice.tsx'
import type { useApply } from './use-apply.ts'
import type { WriteFlags } from './write.ts'

interface ApplyFormProps {
  /** Undefined while there is nothing that could be applied. */
  review: Review | undefined
  apply: ReturnType<typeof useApply>
  defaultMessage?: string
  /** Buttons that stand before the one that applies. */
  children?: ReactNode
}

export function ApplyForm({ review, apply, defaultMessage = '', children }: ApplyFormProps) {
  const [message, setMessage] = useState(defaultMessage)
  const pins = review?.brokenPins.length ?? 0
  const submit = (flags: WriteFlags) => apply.mutate(message.trim() ? { ...flags, message } : flags)
  return (
    <form
      className="flex w-full flex-wrap justify-end gap-2"
      onSubmit={(event) => {
        event.preventDefault()
        if (review && pins === 0) submit({})
      }}
    >
      {apply.error && (
        <div className="mb-1 w-full">
          <Notice tone="danger">{apply.error.message}</Notice>
        </div>
      )}
      <Input
        aria-label="Message"
        placeholder="Message for the history (optional)"
        maxLength={500}
        value={message}
        onChange={(event) => setMessage(event.target.value)}
        className="flex-1 basis-56"
      />
      {children}
      {pins === 0 ? (
        <Button type="submit" variant="primary" disabled={!review} busy={apply.isPending}>
          Apply
        </Button>
      ) : (
        <>
          <Button disabled={apply.isPending} onClick={() => submit({ force: 'true' })}>
            Force
          </Button>
          <Button
            variant="primary"
            busy={apply.isPending}
            onClick={() => submit({ updatePins: 'true' })}
          >
            Update the {pins === 1 ? 'pin' : 'pins'} and apply
          </Button>
        </>
      )}
    </form>
  )
}
