'use client'
import { CircleAlert, Info, TriangleAlert } from 'lucide-react'
import type { ComponentProps, ReactNode } from 'react'
import { FixButton } from '../finding-list/fix-button.tsx'
import { classNames } from '../ui/class-names.ts'
import { Field } from '../ui/field.tsx'
import { useEditor } from './editor-context.ts'
import { anchorOf, type Place, type Remark } from './remarks.ts'

const looks = {
  error: { icon: CircleAlert, ink: 'text-danger' },
  warning: { icon: TriangleAlert, ink: 'text-warning' },
  info: { icon: Info, ink: 'text-muted' },
}

export function RemarkLine({ remark: { severity, message, fix } }: { remark: Remark }) {
  const { takeEdits, typed } = useEditor()
  const { icon: Icon, ink } = looks[severity]
  return (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-1.5">
      <p className={classNames('flex min-w-0 flex-1 basis-64 gap-1.5 text-xs wrap-anywhere', ink)}>
        <Icon role="img" aria-label={severity} className="mt-px size-3.5 shrink-0" />
        {message}
      </p>
      {fix && typed?.read !== false && <FixButton fix={fix} onEdits={takeEdits} />}
    </div>
  )
}

function useRemarksAt(place: Place): Remark[] {
  return useEditor().remarks.filter((one) => one.place && anchorOf(one.place) === anchorOf(place))
}

function RemarkLines({ remarks }: { remarks: Remark[] }) {
  return (
    <div aria-live="polite" className="flex flex-col gap-1.5 not-empty:mt-2">
      {remarks.map((remark, index) => (
        <RemarkLine key={index} remark={remark} />
      ))}
    </div>
  )
}

export function RemarksAt(place: Place) {
  return <RemarkLines remarks={useRemarksAt(place)} />
}

/** Marks the controls of a field or directive, for links to find, and shows its remarks below. */
export function Anchor({ children, ...place }: Place & { children: ReactNode }) {
  return (
    <div data-anchor={anchorOf(place)} className="min-w-0">
      {children}
      <RemarksAt {...place} />
    </div>
  )
}

/** An anchor for one labelled control, which a fault marks as invalid. */
export function AnchoredField({ field, path, ...props }: Place & ComponentProps<typeof Field>) {
  const remarks = useRemarksAt({ field, path })
  const fault = remarks.find(({ code }) => code === 'invalid')
  return (
    <div data-anchor={anchorOf({ field, path })} className="min-w-0">
      <Field error={fault?.message} {...props} />
      <RemarkLines remarks={remarks.filter((remark) => remark !== fault)} />
    </div>
  )
}

/** Returns false if the page has no such anchor. */
export function focusAnchor(place: Place): boolean {
  const anchor = document.querySelector(`[data-anchor="${CSS.escape(anchorOf(place))}"]`)
  if (!anchor) return false
  anchor.closest('details')?.setAttribute('open', '')
  anchor.scrollIntoView({ block: 'center' })
  const control =
    anchor.querySelector('input:not([aria-hidden])') ?? anchor.querySelector('select, button')
  if (control instanceof HTMLElement) control.focus({ preventScroll: true })
  return true
}
