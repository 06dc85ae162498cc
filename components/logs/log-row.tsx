import Link from 'next/link'
import { formatBytes } from '../../server/model/byte-size.ts'
import type { LogLine } from '../../server/model/traffic.ts'
import { isUnread } from '../../server/model/unread-request.ts'
import { previewHref } from '../shell/links.ts'
import { formatDuration } from '../traffic/duration.ts'
import { Badge, type Tone } from '../ui/badge.tsx'

const TONES: Tone[] = ['neutral', 'neutral', 'success', 'accent', 'warning', 'danger']
const ROW = 'flex flex-wrap items-baseline gap-x-3 gap-y-1 px-4 py-2'

/** One request, as a link to its trace if it could be read. */
export function LogRow({ line }: { line: LogLine }) {
  const { time, status, method, host, target, client, user, referer, userAgent, trouble } = line
  const from = [client, user, referer && `from ${referer}`, userAgent].filter(Boolean).join(' · ')
  const content = (
    <>
      <time dateTime={time} className="font-mono text-xs text-muted">
        {new Date(time).toLocaleTimeString('en', { hourCycle: 'h23' })}
      </time>
      <Badge tone={TONES[Math.floor(status / 100)]}>{status}</Badge>
      <span className="min-w-0 flex-1 max-sm:order-last max-sm:basis-full">
        <code className="line-clamp-2 wrap-anywhere">
          {method} <span className="text-muted">{target.startsWith('/') && host}</span>
          {target}
        </code>
        {trouble && <span className="block text-xs wrap-anywhere">{trouble}</span>}
        <span className="block truncate text-xs text-muted" title={from}>
          {from}
        </span>
      </span>
      <span className="ml-auto text-xs whitespace-nowrap text-muted tabular-nums">
        {formatBytes(line.bytes)} · {formatDuration(line.milliseconds)}
      </span>
    </>
  )
  if (isUnread(line)) return <li className={ROW}>{content}</li>
  return (
    <li>
      <Link
        prefetch={false}
        href={previewHref(line.request)}
        className={`${ROW} -outline-offset-2 hover:bg-subtle`}
      >
        {content}
      </Link>
    </li>
  )
}
