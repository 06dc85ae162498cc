import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { apacheConfig } from '../fixture.ts'
import { startServer } from '../processes.ts'
import type { Contender } from './contender.ts'

const MODULES = ['mpm_event', 'authz_core', 'mime', 'proxy', 'proxy_fcgi', 'proxy_http']

/** Debian's Apache with the event MPM, few modules, no `.htaccess` and no limit on keep-alive. */
export const apache: Contender = {
  name: 'Apache',
  start(fixture, port) {
    const folder = join(fixture.folder, 'apache')
    mkdirSync(folder, { recursive: true })
    const caches = fixture.directives?.some((line) => line.startsWith('CacheEnable'))
    const modules = caches ? [...MODULES, 'cache', 'cache_disk'] : MODULES
    const lines = [
      `ServerRoot ${folder}`,
      `DefaultRuntimeDir ${folder}`,
      `PidFile ${folder}/httpd.pid`,
      `ErrorLog ${folder}/error.log`,
      ...modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
      ...(process.getuid?.() === 0 ? ['User www-data', 'Group www-data'] : []),
      'ServerName apache.invalid',
      'TypesConfig /etc/mime.types',
      'MaxKeepAliveRequests 0',
      // With fewer threads than connections, the event MPM closes some that are kept alive.
      ...['StartServers 1', 'ServerLimit 1', 'ThreadsPerChild 64', 'MaxRequestWorkers 64'],
      '<Directory />\nAllowOverride None\n</Directory>',
      apacheConfig(fixture, port),
    ]
    const config = join(folder, 'httpd.conf')
    writeFileSync(config, lines.join('\n'))
    // Apache signals its whole process group when it stops, so it needs one of its own.
    return startServer(['setsid', '/usr/sbin/apache2', '-f', config, '-DFOREGROUND'], port)
  },
}
