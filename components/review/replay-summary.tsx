import { describeReplay } from '../../server/model/replay.ts'
import type { Replay } from '../../server/model/traffic.ts'
import { Notice } from '../ui/notice.tsx'

export function ReplaySummary({ replay }: { replay: Replay }) {
  if (replay.changed === 0) return <p className="text-muted">{describeReplay(replay)}</p>
  return (
    <Notice tone="accent" title={describeReplay(replay)}>
      <ul>
        {replay.examples.slice(0, 5).map(({ requests, message }) => (
          <li key={message} className="line-clamp-2">
            {requests.toLocaleString('en')} × {message}
          </li>
        ))}
      </ul>
    </Notice>
  )
}
