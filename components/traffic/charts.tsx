'use client'
import dynamic from 'next/dynamic'
import { formatBytes } from '../../server/model/byte-size.ts'
import type { Traffic, TrafficPoint } from '../../server/model/traffic.ts'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { Skeleton } from '../ui/loaded.tsx'
import { byteTicks } from './byte-ticks.ts'
import type { ChartProps } from './chart.tsx'
import { formatDuration } from './duration.ts'

/** recharts is large, so not even the prefetch of this page may load it. */
const Chart = dynamic(() => import('./chart.tsx').then((module) => module.Chart), {
  ssr: false,
  loading: Skeleton,
})

const ACCENT = 'var(--color-accent)'

const STATUSES = [
  { key: '2xx', label: '2xx', color: 'var(--color-success)' },
  { key: '3xx', label: '3xx', color: ACCENT },
  { key: '4xx', label: '4xx', color: 'var(--color-warning)' },
  { key: '5xx', label: '5xx', color: 'var(--color-danger)' },
] as const

const LATENCIES = [
  { key: 'median', label: 'Median', color: ACCENT },
  { key: 'p95', label: '95th percentile', color: 'var(--color-warning)' },
] as const

const compact = (value: number) => value.toLocaleString('en', { notation: 'compact' })

function ChartCard({ summary, ...chart }: ChartProps & { summary: string }) {
  const legend = chart.series.map(({ key, label, color }) => (
    <span key={key} className="flex items-center gap-1 text-xs text-muted">
      <span className="size-2 rounded-xs" style={{ background: color }} />
      {label}
    </span>
  ))
  return (
    <Card title={chart.title} description={summary} actions={legend.length > 1 && legend}>
      <div className="h-44 overflow-hidden">
        <Chart {...chart} />
      </div>
    </Card>
  )
}

function latencySummary(points: TrafficPoint[], step: string): string {
  const { median, p95 } = points.findLast((point) => point.median !== null) ?? {}
  if (!median || !p95) return 'No requests'
  return `Half within ${formatDuration(median)} and 95% within ${formatDuration(p95)}, in the latest ${step}`
}

export function Charts({ points, stepSeconds }: Traffic) {
  const step = stepSeconds === 60 ? 'minute' : 'hour'
  const total = (key: 'requests' | 'bytes' | (typeof STATUSES)[number]['key']) =>
    points.reduce((sum, point) => sum + point[key], 0)
  const bars = { points, kind: 'bars' } as const
  return (
    <div className="grid gap-4 lg:grid-cols-2">
      <ChartCard
        {...bars}
        title="Requests"
        summary={`${count(total('requests'), 'request')}, by the ${step}`}
        series={[{ key: 'requests', label: 'Requests', color: ACCENT }]}
        format={compact}
      />
      <ChartCard
        {...bars}
        title="Statuses"
        summary={`${count(total('4xx'), 'client error')}, ${count(total('5xx'), 'server error')}`}
        series={[...STATUSES]}
        format={compact}
      />
      <ChartCard
        title="Latency"
        summary={latencySummary(points, step)}
        points={points}
        kind="lines"
        series={[...LATENCIES]}
        format={formatDuration}
      />
      <ChartCard
        {...bars}
        title="Bytes sent"
        summary={`${formatBytes(total('bytes'))}, with headers`}
        series={[{ key: 'bytes', label: 'Sent', color: ACCENT }]}
        format={formatBytes}
        ticks={byteTicks(Math.max(0, ...points.map(({ bytes }) => bytes)))}
      />
    </div>
  )
}
