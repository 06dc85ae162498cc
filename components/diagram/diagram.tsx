'use client'
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react'
import { classNames } from '../ui/class-names.ts'
import { wirePath, type Box } from './wire-path.ts'

/** A line between the two elements whose `data-node` it names. */
export interface Wire {
  from: string
  to: string
  lit?: boolean
  /** No request travels along it. */
  dead?: boolean
  /** Shifts its upright part, to keep it apart from the wires of other sources. */
  lane?: number
  className?: string
}

function measure(frame: HTMLElement, nodes: HTMLElement[]): Map<string | undefined, Box> {
  const { x, y } = frame.getBoundingClientRect()
  return new Map(
    nodes.map((node) => {
      const { left, right, top, bottom } = node.getBoundingClientRect()
      const box = { left: left - x, right: right - x, top: top - y, bottom: bottom - y }
      return [node.dataset.node, box]
    }),
  )
}

interface DiagramProps {
  wires: Wire[]
  className?: string
  children: ReactNode
}

/** CSS lays the nodes out, and the wires are drawn behind them wherever they came to stand. */
export function Diagram({ wires, className, children }: DiagramProps) {
  const frame = useRef<HTMLDivElement>(null)
  const [boxes, setBoxes] = useState<ReturnType<typeof measure>>()
  useLayoutEffect(() => {
    const element = frame.current
    if (!element) return
    const nodes = [...element.querySelectorAll<HTMLElement>('[data-node]')]
    const observer = new ResizeObserver(() => setBoxes(measure(element, nodes)))
    for (const one of [element, ...nodes]) observer.observe(one)
    return () => observer.disconnect()
  }, [wires])
  const litLast = wires.toSorted((a, b) => Number(a.lit ?? false) - Number(b.lit ?? false))
  return (
    <div ref={frame} className={classNames('relative isolate', className)}>
      <svg aria-hidden className="absolute inset-0 -z-10 size-full fill-none">
        {litLast.map(({ from, to, lit, dead, lane, className }) => {
          const [start, end] = [boxes?.get(from), boxes?.get(to)]
          if (!start || !end) return null
          return (
            <path
              key={`${from} ${to}`}
              d={wirePath(start, end, lane)}
              data-lit={lit || undefined}
              strokeWidth={lit ? 2 : 1.25}
              strokeDasharray={dead ? '3 4' : undefined}
              className={lit ? 'stroke-accent' : classNames('stroke-line-strong', className)}
            />
          )
        })}
      </svg>
      {children}
    </div>
  )
}
