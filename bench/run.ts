import { spawnSync } from 'node:child_process'
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir, totalmem } from 'node:os'
import { dirname, join } from 'node:path'
import { contest } from './contest.ts'
import { plan } from './plan.ts'
import { pinToLoadCore } from './processes.ts'
import { chart } from './report/chart.ts'
import { markdown } from './report/markdown.ts'
import { mergeResults, readResults, type Results } from './results.ts'
import { apache } from './servers/apache.ts'
import { bareNode } from './servers/bare-node.ts'
import { caddy } from './servers/caddy.ts'
import type { Contender } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'
import { nginx } from './servers/nginx.ts'
import { Session, type Workload } from './session.ts'
import { workloads } from './workloads/all.ts'

function refuse(message: string): never {
  console.error(message)
  process.exit(2)
}

function choose<T extends { name: string }>(all: T[], names: string[] | undefined): T[] {
  const idOf = ({ name }: T) => name.toLowerCase().replace(/:.*/, '')
  const isCalled = (one: T, name: string) => name === idOf(one) || name === one.name
  const unknown = names?.find((name) => !all.some((one) => isCalled(one, name)))
  const ids = [...new Set(all.map(idOf))]
  if (unknown !== undefined) refuse(`"${unknown}" is none of ${ids.join(', ')}.`)
  return all.filter((one) => names?.some((name) => isCalled(one, name)) ?? one.name !== 'soak')
}

function versionOf({ versionCommand: [command = '', ...args] }: Contender): string {
  const { stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' })
  return /\d+\.\d+\.\d+/.exec(`${stdout}${stderr}`)?.[0] ?? 'of unknown version'
}

async function measure(chosen: Workload[], field: Contender[]): Promise<Results> {
  const missing = ['wrk', 'taskset', 'pgrep'].some((tool) => spawnSync(tool, ['--help']).error)
  if (missing || cpus().length < 2) {
    refuse('The benchmark needs Linux with two cores, and wrk, taskset and pgrep on the PATH.')
  }
  const results: Results = {
    machine: `${cpus()[0]?.model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
    versions: Object.fromEntries(field.map((one) => [one.name, versionOf(one)])),
    workloads: {},
  }
  pinToLoadCore()
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
  // Some servers read the sites as another user.
  chmodSync(folder, 0o755)
  const session = new Session(folder)
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => void session.close().finally(() => process.exit(1)))
  }
  const groupOf = ({ group, name }: Workload) => group ?? name
  for (const group of new Set(chosen.map(groupOf))) {
    const members = chosen.filter((workload) => groupOf(workload) === group)
    console.error(`${process.uptime().toFixed(0)} s: ${members.map(({ name }) => name).join(', ')}`)
    await contest(members, field, session, results).finally(() => session.close())
    await mergeResults(plan.results, results)
  }
  return results
}

/** It finds a bad path before anything is measured. */
function earlierResults(): Results {
  const lost = [plan.results, plan.chart].find((file) => !existsSync(dirname(file)))
  if (lost) refuse(`The folder of ${lost} doesn't exist.`)
  try {
    return readResults(plan.results)
  } catch (error) {
    refuse(`Can't read the results in ${plan.results}: ${String(error)}`)
  }
}

const earlier = earlierResults()
if (plan.list) {
  console.log(workloads.map(({ name, title }) => name.padEnd(24) + title).join('\n'))
} else if (plan.report) {
  if (!earlier.machine) refuse(`${plan.results} holds no results. Run the benchmark first.`)
  writeFileSync(plan.chart, chart(earlier))
  console.log(await markdown(earlier))
} else {
  const field = choose([hostyard, apache, caddy, nginx, bareNode], plan.servers)
  const results = await measure(choose(workloads, plan.only), field)
  if (Object.keys(results.workloads).length === 0)
    refuse('Those servers can run none of those workloads.')
  console.log(await markdown(results))
  console.error(`Merged into ${plan.results}`)
}
