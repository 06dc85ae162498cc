import { phpHandler } from '../../test/support/php-fpm.ts'
import { pairOf } from '../certificates.ts'
import { eachSite, hostOf, rootOf } from '../fixture.ts'
import type { Seat } from './contender.ts'

export const COMBINED = String.raw`"%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\""`

/** The config that Apache and Hostyard share. */
export function apacheSites({ fixture, port, folder }: Seat): string {
  const { wildcard, log, rewrite, proxy, cache, php, tls, httpsPort } = fixture
  const ports = httpsPort ? [port, httpsPort] : [port]
  const vhosts = eachSite(fixture, (site) => [
    `<VirtualHost ${ports.map((one) => `*:${one}`).join(' ')}>`,
    `ServerName ${hostOf(site)}`,
    `DocumentRoot "${rootOf(fixture, site)}"`,
    wildcard && `ServerAlias *.${hostOf(site)}`,
    log === 'each' && `CustomLog ${folder}/${hostOf(site)}.log ${COMBINED}`,
    proxy && `ProxyPass /app/ http://127.0.0.1:${proxy}/`,
    cache && `ProxyPass /cached/ http://127.0.0.1:${cache}/`,
    cache && `CacheEnable disk /cached/\nCacheRoot ${folder}/cache`,
    php && phpHandler(`unix:${php}|fcgi://localhost`),
    tls && 'SSLEngine on\nProtocols h2 http/1.1',
    tls && `SSLCertificateFile ${pairOf(fixture, site).certificate}`,
    tls && `SSLCertificateKeyFile ${pairOf(fixture, site).key}`,
    httpsPort && `HTTPSPort ${httpsPort}`,
    '</VirtualHost>',
  ])
  const lines = [
    ...ports.map((one) => `Listen 127.0.0.1:${one}`),
    'MaxKeepAliveRequests 0',
    rewrite && `<Directory ${fixture.www}/*>\nAllowOverride FileInfo\n</Directory>`,
    ...vhosts.flat(),
  ]
  return `${lines.filter(Boolean).join('\n')}\n`
}
