'use client'
import { useEffect, useRef } from 'react'
import type { Finding } from '../../server/model/finding.ts'
import type { RoutingMap } from '../../server/model/routing-map.ts'
import type { Hop } from '../../server/model/trace.ts'
import { Diagram } from '../diagram/diagram.tsx'
import { bandsOf } from './bands.ts'
import { GroupRow, MainGroupRow } from './group-row.tsx'
import { ListenerColumn } from './listener-column.tsx'
import { litPath } from './lit-path.ts'
import { MapContext } from './map-context.ts'
import { wiresOf } from './wires.ts'

interface PictureProps {
  map: RoutingMap
  /** The request to light up. */
  hop: Hop | undefined
  findings: Finding[]
  draftId: string | undefined
}

export function Picture({ map, hop, findings, draftId }: PictureProps) {
  const frame = useRef<HTMLElement>(null)
  const bands = bandsOf(map)
  const lit = litPath(map, hop)
  const path = [...lit].join()
  useEffect(() => {
    // On a narrow screen the URL field doesn't stay in view, so scrolling would hide the typing.
    if (!matchMedia('(width >= 48rem)').matches) return
    const nodes = frame.current?.querySelectorAll('[aria-current]') ?? []
    nodes[nodes.length - 1]?.scrollIntoView({ block: 'nearest' })
  }, [path])
  return (
    <section
      ref={frame}
      aria-label="Routing map"
      className="@container overflow-clip rounded-lg border shadow-xs"
    >
      <div className="grid grid-cols-[12.75rem_11.5rem_1fr_1fr] gap-x-9 border-b bg-surface px-5 py-2.5 text-xs font-medium text-muted @max-4xl:hidden">
        <span>Listeners</span>
        <span>Address groups</span>
        <span>Sites, in match order</span>
        <span>What each serves</span>
      </div>
      <MapContext value={{ lit, findings, draftId }}>
        <Diagram wires={wiresOf(map, bands, lit)} className="flex flex-col gap-7 p-3 @4xl:p-5">
          {bands.map(({ listeners, groups }) => (
            <div
              key={groups[0]?.address ?? 'main'}
              className="grid grid-cols-1 items-start gap-x-14 gap-y-2 @4xl:grid-cols-[11.5rem_minmax(0,1fr)]"
            >
              <ListenerColumn listeners={listeners} all={map.listeners} />
              <div className="flex flex-col gap-5 @max-4xl:pl-5">
                {groups.map((group) =>
                  group ? (
                    <GroupRow key={group.address} map={map} group={group} />
                  ) : (
                    <MainGroupRow key="main" map={map} />
                  ),
                )}
              </div>
            </div>
          ))}
        </Diagram>
      </MapContext>
    </section>
  )
}
