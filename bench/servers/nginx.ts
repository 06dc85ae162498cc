import { pairOf } from '../certificates.ts'
import { eachSite, hostOf, PAGES, rootOf } from '../fixture.ts'
import type { Contender, Seat } from './contender.ts'
import { signalled } from './signalled.ts'

/** One worker that writes only into `folder`, with these lines in its `http` block. */
export function nginxConfig(folder: string, http: string[]): string {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
  return `daemon off; worker_processes 1; pid ${folder}/nginx.pid;
    events { worker_connections 4096; }
    http {
      ${temporary.map((kind) => `${kind}_temp_path ${folder}/${kind};`).join('\n')}
      types { text/html html; }
      keepalive_requests 1000000000;
      ${http.join('\n')}
    }`
}

export function nginxCommand(folder: string): string[] {
  return ['/usr/sbin/nginx', '-e', `${folder}/error.log`, '-c', `${folder}/nginx.conf`]
}

function configOf({ fixture, port, folder }: Seat): string {
  const { wildcard, log, large, rewrite, proxy, cache, php, tls } = fixture
  const upstream = proxy ?? cache
  const servers = eachSite(fixture, (site) => [
    `server { listen 127.0.0.1:${port}${tls ? ' ssl http2' : ''};`,
    `server_name ${hostOf(site)}${wildcard ? ` *.${hostOf(site)}` : ''};`,
    `root ${rootOf(fixture, site)};`,
    rewrite && `location / { try_files $uri ${PAGES.small.path}; }`,
    proxy && 'location /app/ { proxy_pass http://app/; }',
    cache && 'location /cached/ { proxy_pass http://app/; proxy_cache pages; }',
    php && `location ~ \\.php$ { fastcgi_pass unix:${php}; }`,
    tls && `ssl_certificate ${pairOf(fixture, site).certificate};`,
    tls && `ssl_certificate_key ${pairOf(fixture, site).key};`,
    '}',
  ])
  const lines = [
    log ? `access_log ${folder}/access.log combined buffer=64k;` : 'access_log off;',
    'server_names_hash_max_size 65536; server_names_hash_bucket_size 128;',
    large && 'sendfile on; tcp_nopush on;',
    tls && 'ssl_protocols TLSv1.2 TLSv1.3;',
    php && 'include /etc/nginx/fastcgi.conf;',
    cache && `proxy_cache_path ${folder}/cache keys_zone=pages:8m; proxy_cache_key $host$uri;`,
    upstream &&
      `upstream app { server 127.0.0.1:${upstream}; keepalive 64; keepalive_requests 1000000000; }
      proxy_http_version 1.1; proxy_set_header Connection "";
      proxy_set_header X-Forwarded-Host $host; proxy_set_header X-Forwarded-For $remote_addr;
      client_max_body_size 0; proxy_request_buffering off; proxy_max_temp_file_size 0;`,
    ...servers.flat(),
  ]
  return nginxConfig(
    folder,
    lines.filter((line) => typeof line === 'string'),
  )
}

export const nginx: Contender = {
  name: 'nginx',
  versionCommand: ['/usr/sbin/nginx', '-v'],
  prepare: (seat) => ({
    command: nginxCommand(seat.folder),
    stage: signalled(seat, `${seat.folder}/nginx.conf`, configOf, 'SIGHUP'),
  }),
}
