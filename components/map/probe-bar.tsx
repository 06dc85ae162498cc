'use client'
import { ArrowRight } from 'lucide-react'
import type { Hop } from '../../server/model/trace.ts'
import { AnswerLine } from '../answer/answer-line.tsx'
import type { useTypedParameter } from '../answer/use-typed-parameter.ts'
import { problemOf } from '../api/client.ts'
import { previewHref } from '../shell/links.ts'
import { ButtonLink } from '../ui/button.tsx'
import { SearchInput } from '../ui/input.tsx'

interface ProbeBarProps {
  url: ReturnType<typeof useTypedParameter>
  example: string | undefined
  hop: Hop | undefined
  error: Error | null
  draftId: string | undefined
}

export function ProbeBar({ url, example, hop, error, draftId }: ProbeBarProps) {
  return (
    <div className="top-0 z-20 -mx-1 -my-2 flex flex-wrap items-center gap-x-4 gap-y-2 bg-canvas px-1 py-2 md:sticky">
      <SearchInput
        label="URL to light up"
        placeholder="Type a URL to light up its path"
        value={url.text}
        onChange={(event) => url.type(event.target.value)}
        className="w-full lg:w-96"
      />
      <div role="status" className="flex min-h-7 min-w-0 flex-1 items-center justify-between gap-3">
        {error && (
          <p className="text-xs text-danger">
            {problemOf(error)?.errors?.[0]?.message ?? error.message}
          </p>
        )}
        {hop && (
          <>
            <AnswerLine answer={hop.preview} />
            <ButtonLink size="sm" href={previewHref(hop.request, draftId)}>
              See why <ArrowRight className="size-3.5" />
            </ButtonLink>
          </>
        )}
        {!url.text && example && (
          <p className="min-w-0 text-xs text-muted">
            Try{' '}
            <button
              type="button"
              className="link text-left font-mono wrap-anywhere"
              onClick={() => url.type(example)}
            >
              {example}
            </button>
          </p>
        )}
      </div>
    </div>
  )
}
