'use client'
import { useState, type ReactNode } from 'react'
import { Button } from '../ui/button.tsx'
import { Input } from '../ui/input.tsx'
import { Notice } from '../ui/notice.tsx'
import { isUnanswered, type useApply } from './use-apply.ts'
import type { WriteFlags } from './write.ts'

interface ApplyFormProps {
  applying: ReturnType<typeof useApply>
  defaultMessage?: string
  /** Buttons that stand before the one that applies. */
  children?: ReactNode
}

export function ApplyForm({ applying, defaultMessage = '', children }: ApplyFormProps) {
  const { apply, outdated, showLatest } = applying
  const review = outdated ? undefined : applying.review.data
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
      {outdated && (
        <div className="mb-1 w-full">
          <Notice
            tone="warning"
            title="This review is out of date"
            actions={
              <Button size="sm" onClick={showLatest}>
                Review again
              </Button>
            }
          >
            Something has changed since, so applying would not do just what is shown here.
          </Notice>
        </div>
      )}
      {apply.error && !outdated && (
        <div className="mb-1 w-full">
          <Notice tone="danger">
            {apply.error.message}
            {isUnanswered(apply.error) &&
              ' The change may be live already. Apply again to find out: it is never made twice.'}
          </Notice>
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
