import { medianOf, SERVERS, type Results } from '../results.ts'
import { figure } from './figure.ts'

const RATE = 'Requests a second'
const PANELS = [
  ['static', RATE, '1 KiB file, 10 sites', 'requests a second'],
  ['static-10k', RATE, '1 KiB file, 10,000 sites', 'requests a second'],
  ['proxy', RATE, 'Reverse proxy', 'requests a second'],
  ['change-10k', 'Edit to its first answer, ms', 'One edit, 10,000 sites', 'ms, less is better'],
] as const

const PANEL = { width: 400, height: 170 }
const BAR = { left: 100, longest: 225, pitch: 24 }

// The chart has a background of its own, since a page's theme may differ from the system's.
const STYLE = `text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.title { font-weight: 600 } .unit { font-weight: 400; fill: #59636e }
.back { fill: #fff } .peer { fill: #9aa4b0 } .ours { fill: #2563eb }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .unit { fill: #9aa4b0 }
  .back { fill: #0d1117 } .peer { fill: #59636e } .ours { fill: #60a5fa }
}`

function panel(results: Results, [workload, measure, title, unit]: (typeof PANELS)[number]) {
  const bars = SERVERS.map((server) => ({
    server,
    value: medianOf(results.workloads[workload]?.[server], measure),
  })).filter(({ value }) => value > 0)
  const highest = Math.max(...bars.map(({ value }) => value))
  const rows = bars.map(({ server, value }, row) => {
    const y = 42 + row * BAR.pitch
    const width = Math.max(1, Math.round((value / highest) * BAR.longest))
    const kind = server === 'Hostyard' ? 'ours' : 'peer'
    return `<text x="${BAR.left - 8}" y="${y + 13}" text-anchor="end">${server}</text>
<rect class="${kind}" x="${BAR.left}" y="${y}" width="${width}" height="17" rx="2"/>
<text x="${BAR.left + width + 6}" y="${y + 13}">${figure(value)}</text>`
  })
  const heading = `<text class="title" x="20" y="28">${title} <tspan class="unit">(${bars.length > 0 ? unit : 'not measured'})</tspan></text>`
  return [heading, ...rows].join('\n')
}

/** Bars for the four headline measures, as SVG. */
export function chart(results: Results): string {
  const [width, height] = [PANEL.width * 2, PANEL.height * 2]
  const panels = PANELS.map((one, index) => {
    const corner = `${(index % 2) * PANEL.width} ${(index >> 1) * PANEL.height}`
    return `<g transform="translate(${corner})">\n${panel(results, one)}\n</g>`
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>Hostyard beside Apache, Caddy, nginx and bare node:http, each on one core</title>
<style>${STYLE}</style>
<rect class="back" width="${width}" height="${height}" rx="8"/>
${panels.join('\n')}
</svg>
`
}
