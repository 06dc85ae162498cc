import { Plug } from 'lucide-react'
import { useContext } from 'react'
import type { MapListener } from '../../server/model/routing-map.ts'
import { useStatus } from '../api/queries.ts'
import { Node } from '../diagram/node.tsx'
import { sourceHref } from '../shell/links.ts'
import { count } from '../ui/count.ts'
import { FindingMark } from './finding-mark.tsx'
import { MapContext } from './map-context.ts'
import { nodeIds } from './node-ids.ts'

const MOST_LISTENERS = 8

function ListenerNode({ listener, index }: { listener: MapListener; index: number }) {
  const { address, coveredBy } = listener
  const state = useStatus().data?.listeners.find((one) => one.address === address)?.state
  return (
    <Node
      id={nodeIds.listener(address)}
      icon={Plug}
      label={address}
      href={sourceHref({ vhostId: null, field: 'listeners' })}
      lit={useContext(MapContext).lit.has(nodeIds.listener(address))}
      dead={coveredBy !== null || state === 'failed'}
      marks={
        <FindingMark
          label={address}
          picks={({ field, path }) => field === 'listeners' && path?.[0] === index}
        />
      }
    >
      {coveredBy && `Covered by ${coveredBy}`}
      {state === 'failed' && <span className="text-danger">Failed to open</span>}
    </Node>
  )
}

/** `all` holds the server's listeners in config order, which is how findings name them. */
export function ListenerColumn({ listeners, all }: Record<'listeners' | 'all', MapListener[]>) {
  const { lit } = useContext(MapContext)
  const shown = listeners.filter(
    ({ address }, index) => index < MOST_LISTENERS || lit.has(nodeIds.listener(address)),
  )
  const hidden = listeners.length - shown.length
  return (
    <div className="flex flex-col gap-2 @max-4xl:empty:hidden">
      {shown.map((listener, key) => (
        <ListenerNode key={key} listener={listener} index={all.indexOf(listener)} />
      ))}
      {hidden > 0 && <p className="text-xs text-muted">and {count(hidden, 'more listener')}</p>}
    </div>
  )
}
