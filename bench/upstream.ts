import { statSync, writeFileSync } from 'node:fs'
import { unusedPort } from '../test/support/unused-port.ts'
import { LOAD_CORE, startOn } from './processes.ts'
import { nginxCommand, nginxConfig } from './servers/nginx.ts'
import type { Session } from './session.ts'

/** nginx on the load's core, serving the files of the site that a proxy names. */
export async function startUpstream(session: Session, { cacheable = false } = {}) {
  const [folder, port] = [session.newFolder(), await unusedPort()]
  const log = `${folder}/access.log`
  const config = nginxConfig(folder, [
    cacheable ? `access_log ${log}; expires 1h;` : 'access_log off;',
    'open_file_cache max=2000;',
    `server { listen 127.0.0.1:${port}; root ${session.www}/$http_x_forwarded_host; }`,
  ])
  writeFileSync(`${folder}/nginx.conf`, config)
  session.own(await startOn(LOAD_CORE, nginxCommand(folder), port))
  /** `logSize` grows with each request for a cacheable page. */
  return { port, logSize: () => statSync(log).size }
}
