'use client'
import { Bar, CartesianGrid, ComposedChart, Line, Tooltip, XAxis, YAxis } from 'recharts'
import type { TrafficPoint } from '../../server/model/traffic.ts'

export interface ChartProps {
  title: string
  points: TrafficPoint[]
  /** Bars are stacked. */
  kind: 'bars' | 'lines'
  series: { key: Exclude<keyof TrafficPoint, 'time'>; label: string; color: string }[]
  format: (value: number) => string
  /** The values to mark, from 0 up, where round decimal numbers won't do. */
  ticks?: number[]
}

const AXIS = {
  tickLine: false,
  axisLine: false,
  tick: { fill: 'var(--color-muted)', fontSize: 11 },
}

const TOOLTIP = {
  background: 'var(--color-surface)',
  border: '1px solid var(--color-line)',
  borderRadius: 8,
}

function clockTime(time: unknown): string {
  return new Date(String(time)).toLocaleTimeString('en', { timeStyle: 'short', hour12: false })
}

export function Chart({ title, points, kind, series, format, ticks }: ChartProps) {
  return (
    <ComposedChart
      responsive
      data={points}
      aria-label={`${title} over time. The arrow keys step through it.`}
      style={{ width: '100%', height: '100%' }}
      margin={{ top: 8, right: 8, bottom: 0, left: 0 }}
    >
      <CartesianGrid vertical={false} stroke="var(--color-line)" />
      <XAxis dataKey="time" tickFormatter={clockTime} minTickGap={40} {...AXIS} />
      <YAxis
        ticks={ticks}
        domain={[0, ticks?.at(-1) ?? 'auto']}
        tickFormatter={format}
        width={64}
        allowDecimals={kind === 'lines'}
        {...AXIS}
      />
      <Tooltip
        isAnimationActive={false}
        labelFormatter={clockTime}
        formatter={(value) => format(Number(value))}
        cursor={{ stroke: 'var(--color-line-strong)' }}
        contentStyle={TOOLTIP}
        itemStyle={{ color: 'var(--color-ink)', padding: 0 }}
      />
      {series.map(({ key, label, color }) => {
        const shared = { dataKey: key, name: label, isAnimationActive: false }
        return kind === 'bars' ? (
          <Bar key={key} {...shared} stackId="all" fill={color} />
        ) : (
          <Line key={key} {...shared} stroke={color} dot={{ r: 1.5, fill: color }} />
        )
      })}
    </ComposedChart>
  )
}
