import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { phpHandler, startPhpFpm } from '../test/support/php-fpm.ts'
import { besideApache } from './beside-apache.ts'
import { bodyOf, rootOf, type Workload } from './fixture.ts'
import { pinToClientCore } from './processes.ts'

const SCRIPT: Workload = { name: 'PHP 1 KiB', path: '/small.php', bytes: 1024 }

// PHP-FPM shares the client's core, so that the server has the other to itself.
pinToClientCore()
const fpm = await startPhpFpm({ 'opcache.enable': 'on' })
try {
  await besideApache({
    workload: SCRIPT,
    prepare(fixture) {
      for (let site = 0; site < fixture.count; site++) {
        writeFileSync(join(rootOf(fixture, site), SCRIPT.path), bodyOf(site, SCRIPT))
      }
      return [phpHandler(fpm.unix)]
    },
  })
} finally {
  await fpm.stop()
}
