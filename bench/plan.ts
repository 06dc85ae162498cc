import { fileURLToPath } from 'node:url'
import { Command, InvalidArgumentError } from 'commander'

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Give a whole number above 0.')
}

const names = (text: string) => text.toLowerCase().split(',')

const flags = new Command('npm run bench --')
  .option(
    '--only <names>',
    'the workloads to run, which --list names (default: all but soak)',
    names,
  )
  .option('--list', 'print the workloads')
  .option('--servers <names>', 'of hostyard, apache, nginx, caddy and node', names)
  .option('--seconds <n>', 'the length of a round (default: 2), or of the soak (600)', count)
  .option('--rounds <n>', 'the rounds after the warm-up (default: 3)', count)
  .option('--quick', 'one short round on a hundredth of the sites, with files of its own')
  .option('--results <file>', 'the JSON to merge into (default: bench/results.json)')
  .option('--report', 'measure nothing: print the tables of the results, and draw their chart')
  .option('--chart <file>', 'where --report draws (default: docs/images/performance.svg)')
  .parse()
  .opts<{
    only?: string[]
    servers?: string[]
    seconds?: number
    rounds?: number
    quick?: boolean
    results?: string
    report?: boolean
    chart?: string
    list?: boolean
  }>()

const { quick } = flags
const near = (path: string) => fileURLToPath(new URL(path, import.meta.url))

export const plan = {
  ...flags,
  results: flags.results ?? near(quick ? 'quick.json' : 'results.json'),
  chart: flags.chart ?? near(quick ? 'quick.svg' : '../docs/images/performance.svg'),
  rounds: flags.rounds ?? (quick ? 1 : 3),
  seconds: flags.seconds ?? (quick ? 1 : 2),
  mostWarmUps: quick ? 1 : 10,
  soakSeconds: flags.seconds ?? (quick ? 3 : 600),
  /** How often a short action is timed. */
  samples: quick ? 2 : 5,
}

/** A number of sites, which `--quick` cuts down. */
export const sites = (count: number) => (quick ? Math.max(10, count / 100) : count)
