import { expect, it } from 'vitest'
import { blankMainServer } from '../../model/defaults.ts'
import { RoutingTable } from '../../routing/table.ts'
import { LiveLog } from './live-log.ts'
import { Sample } from './sample.ts'

it("says why a request couldn't be read, and doesn't replay it", () => {
  const table = RoutingTable.from({ listeners: [], main: blankMainServer(), vhosts: [] })
  const at = {
    vhostId: '',
    time: Date.now(),
    ip: '127.0.0.1',
    port: 80,
    scheme: 'http',
    host: null,
  }
  const logged = { bytes: 0, milliseconds: 0, trouble: null }
  const seen = { ...at, client: '127.0.0.1', method: '-', target: '', status: 414, logged }
  const [log, sample] = [new LiveLog(), new Sample()]
  log.add(seen)
  sample.add(seen)
  expect(log.lines({ after: 0, limit: 1 }, table)[0].trouble).toContain('request line is too long')
  expect(sample.requests()).toEqual([])
})
