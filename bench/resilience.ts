// Kills and restarts a server's processes under load, and counts what its clients notice.

import { Hostyard } from '../test/support/hostyard.ts'
import { mixedSite, replaceChild, type Counts } from '../test/support/mixed-load.ts'
import { rawRequest } from '../test/support/raw-http.ts'

const hostyard = await Hostyard.start()
const { port, upstream, under } = await mixedSite(hostyard)

async function edit(): Promise<void> {
  const edits = [{ kind: 'main', patch: { serverName: `at${Date.now()}.test` } }]
  const { status } = await hostyard.call('POST', '/changes', { edits })
  if (status !== 200) throw new Error(`${status}`)
}

/** `excused` is for the connections that a killed worker had accepted, which end with it. */
async function trial(
  title: string,
  times: number,
  step: () => Promise<unknown>,
  { excused, more }: { excused?: RegExp; more?: Record<string, () => Promise<void>> } = {},
) {
  const began = performance.now()
  const { answered, failed }: Counts = await under(async () => {
    for (let done = 0; done < times; done++) await step()
  }, more)
  const each = Math.round((performance.now() - began) / times)
  console.log(`\n${times} ${title}, ${each} ms each`)
  for (const [kind, count] of Object.entries(answered)) console.log(`  ${count} answered: ${kind}`)
  for (const [kind, count] of Object.entries(failed)) console.log(`  ${count} failed: ${kind}`)
  if (Object.keys(failed).some((kind) => !excused?.test(kind))) process.exitCode = 1
}

try {
  await trial('kills of the control process', 50, () => replaceChild(hostyard.pid, 'control', edit))
  const restart = async () => {
    const { status, stderr } = await hostyard.cli(['restart'])
    if (status !== 0) throw new Error(stderr)
  }
  await trial('restarts', 20, restart, { more: { 'an edit through the API': edit } })
  await trial(
    'kills of the only worker',
    50,
    () => replaceChild(hostyard.pid, 'worker', () => rawRequest({ port })),
    { excused: /ECONNRESET|EPIPE/ },
  )
} finally {
  upstream.stop()
  await hostyard.stop()
}
