import { apacheSites, COMBINED } from './apache-sites.ts'
import type { Contender, Seat } from './contender.ts'
import { signalled } from './signalled.ts'

function configOf(seat: Seat): string {
  const { folder, fixture } = seat
  const modules = [
    ...['mpm_event', 'authz_core', 'mime'],
    ...(fixture.rewrite ? ['rewrite'] : []),
    ...(fixture.proxy || fixture.cache ? ['proxy', 'proxy_http'] : []),
    ...(fixture.cache ? ['cache', 'cache_disk'] : []),
    ...(fixture.php ? ['proxy', 'proxy_fcgi'] : []),
    ...(fixture.tls ? ['ssl', 'http2'] : []),
  ]
  return [
    `ServerRoot ${folder}`,
    `DefaultRuntimeDir ${folder}`,
    `PidFile ${folder}/httpd.pid`,
    `ErrorLog ${folder}/error.log`,
    ...modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    ...(process.getuid?.() === 0 ? ['User www-data', 'Group www-data'] : []),
    ...(fixture.log === 'shared' ? [`CustomLog ${folder}/access.log ${COMBINED}`] : []),
    'ServerName apache.invalid',
    'TypesConfig /etc/mime.types',
    `EnableSendfile ${fixture.large ? 'On' : 'Off'}`,
    // With fewer threads than connections, the event MPM closes some that are kept alive.
    ...['StartServers 1', 'ServerLimit 4', 'ThreadsPerChild 64', 'MaxRequestWorkers 64'],
    '<Directory />\nAllowOverride None\n</Directory>',
    apacheSites(seat),
  ].join('\n')
}

/** Debian's Apache with the event MPM and only the modules that a workload needs. */
export const apache: Contender = {
  name: 'Apache',
  versionCommand: ['/usr/sbin/apache2', '-v'],
  prepare(seat) {
    const file = `${seat.folder}/httpd.conf`
    const stage = signalled(seat, file, configOf, 'SIGUSR1')
    return { command: ['/usr/sbin/apache2', '-f', file, '-DFOREGROUND'], stage }
  },
}
