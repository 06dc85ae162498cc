/** Takes one sample of a measure, which is named with its unit. */
export type Recorder = (measure: string, value: number) => void

export async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now()
  await action()
  return performance.now() - start
}

/** Samples by measure and server, then by the number of vhosts. */
export class Results {
  private readonly rows = new Map<string, Map<number, number[]>>()

  recorder(server: string, vhosts: number): Recorder {
    return (measure, value) => {
      const label = `${measure} | ${server}`
      const row = this.rows.get(label) ?? new Map<number, number[]>()
      this.rows.set(label, row.set(vhosts, [...(row.get(vhosts) ?? []), value]))
    }
  }

  /** A Markdown table of medians, each with its lowest and highest sample. */
  table(counts: number[]): string {
    const head = ['Measure', 'Server', ...counts.map((count) => `${format(count)} vhosts`)]
    const body = [...this.rows]
      .sort(([a], [b]) => a.localeCompare(b))
      .map(([label, row]) => [label, ...counts.map((count) => summary(row.get(count) ?? []))])
    const lines = [head, head.map(() => '---'), ...body]
    return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')
  }
}

function summary(samples: number[]): string {
  const median = samples.toSorted((a, b) => a - b)[samples.length >> 1]
  if (median === undefined) return ''
  const spread = ` (${format(Math.min(...samples))} to ${format(Math.max(...samples))})`
  return format(median) + (samples.length > 1 ? spread : '')
}

function format(value: number): string {
  return value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 })
}
