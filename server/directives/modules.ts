/** The Apache modules that Hostyard stands in for. */
const MODULES = new Set(
  (
    'core http so unixd version log_config logio access_compat alias auth_basic authn_core ' +
    'authn_file authz_core authz_groupfile authz_host authz_user autoindex brotli deflate dir env ' +
    'cache cache_disk cgi cgid expires filter headers mime proxy proxy_fcgi proxy_http ' +
    'proxy_balancer proxy_connect proxy_hcheck proxy_wstunnel slotmem_shm ssl http2 socache_shmcb ' +
    'lbmethod_bybusyness lbmethod_byrequests lbmethod_bytraffic remoteip reqtimeout rewrite setenvif vhost_alias'
  ).split(' '),
)

/** Takes either of a module's names: `mod_rewrite.c` or `rewrite_module`. */
export function hasModule(name: string): boolean {
  const [, file, symbol] = /^(?:(?:mod_)?(\w+)\.c|(\w+)_module)$/.exec(name) ?? []
  return MODULES.has(file ?? symbol ?? '')
}

/** Whether the argument of an `<IfModule>`, such as `!mod_ssl.c`, is true here. */
export function moduleTestHolds(test: string): boolean {
  return hasModule(test.replace(/^!/, '')) !== test.startsWith('!')
}
