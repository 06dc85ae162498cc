import type { ReactNode } from 'react'

/** Stays in view at the foot of a page. It must be the last child of `Page`. */
export function SaveBar({ status, children }: { status: string; children: ReactNode }) {
  return (
    <div className="sticky bottom-0 z-20 -mx-4 mt-auto -mb-6 flex items-center gap-2 border-t bg-canvas px-4 py-3 md:-mx-8 md:-mb-8 md:px-8">
      <p role="status" className="min-w-0 flex-1 text-muted">
        {status}
      </p>
      {children}
    </div>
  )
}
