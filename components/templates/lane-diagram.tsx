import { Asterisk, Ban, CornerUpRight, Globe, Plug, Server, Waypoints } from 'lucide-react'
import type { DiagramLane, TemplateValues } from '../../server/model/template.ts'
import { Diagram } from '../diagram/diagram.tsx'
import { Node } from '../diagram/node.tsx'

const icons = {
  site: Globe,
  'main-server': Server,
  default: Asterisk,
  proxy: Waypoints,
  redirect: CornerUpRight,
  refusal: Ban,
}

/** Addresses, and what each leads to in match order. `values` fill the lanes' `{name}` marks. */
export function LaneDiagram({
  lanes,
  values = {},
}: {
  lanes: DiagramLane[]
  values?: TemplateValues
}) {
  const fill = (text: string) =>
    text.replace(/\{(\w+)\}/g, (mark, name: string) => values[name] ?? mark)
  const wires = lanes.flatMap(({ targets }, lane) =>
    targets.map((_, index) => ({ from: `${lane}`, to: `${lane} ${index}` })),
  )
  return (
    <div className="@container flex flex-col justify-center bg-canvas">
      <Diagram wires={wires} className="flex flex-col gap-3 p-4">
        {lanes.map(({ address, targets }, lane) => (
          <div
            key={lane}
            className="grid grid-cols-1 items-start gap-x-9 gap-y-1.5 @sm:grid-cols-[10.5rem_minmax(0,1fr)]"
          >
            <Node id={`${lane}`} icon={Plug} label={fill(address)} />
            <div className="flex flex-col gap-1.5 @max-sm:pl-5">
              {targets.map(({ kind, label, takes }, index) => (
                <Node
                  key={index}
                  id={`${lane} ${index}`}
                  icon={icons[kind]}
                  label={fill(label)}
                  plain={/^[a-z]+ /.test(label)}
                >
                  {fill(takes)}
                </Node>
              ))}
            </div>
          </div>
        ))}
      </Diagram>
    </div>
  )
}
