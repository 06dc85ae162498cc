import { NO_DEBUGGER } from '../protocol/debugger.ts'

export interface Service {
  /** The program and its arguments. */
  command: string[]
  user: string
  groups: string[]
  dataDir: string
  writable: string[]
}

export const STATE_DIRECTORY = '/var/lib/hostyard'

/** Where configs usually keep logs, caches and sites. The files' own permissions still apply. */
const USUALLY_WRITTEN = ['/var/log', '/var/cache', '/var/www', '/srv']

/** One word, as systemd reads it. */
function quoted(word: string): string {
  const literal = word.replaceAll('%', '%%')
  return /^[\w/.:=@+,%-]+$/.test(literal) ? literal : `"${literal.replace(/["\\]/g, '\\$&')}"`
}

/** No text in `service` may hold a control character. */
export function systemdUnit({ command, user, groups, dataDir, writable }: Service): string {
  const isState = dataDir === STATE_DIRECTORY
  const paths = [...USUALLY_WRITTEN.map((path) => `-${path}`), ...writable]
  // Variables are replaced in the arguments, and not in the program's path.
  const words = command.map((word, at) => quoted(at === 0 ? word : word.split('$').join('$$')))
  return `# Save as /etc/systemd/system/hostyard.service, and run:
#   useradd --system --shell /usr/sbin/nologin ${user}${isState ? '' : `\n#   (give ${user} the data directory)`}
#   systemctl enable --now hostyard

[Unit]
Description=Hostyard web server
After=network-online.target
Wants=network-online.target

[Service]
Type=exec
ExecStart=${words.join(' ')}
ExecReload=/bin/kill -USR1 $MAINPID
# With this, a reload in the first instant can't open Node's debugger.
Environment=NODE_OPTIONS=${NO_DEBUGGER}
EnvironmentFile=-/etc/default/hostyard
Restart=on-failure
RestartSec=2
# The supervisor drains its children itself.
KillMode=mixed
TimeoutStopSec=30
# A script that runs out of memory must not stop the server.
OOMPolicy=continue
LimitNOFILE=1048576

User=${user}
SupplementaryGroups=${groups.join(' ')}
AmbientCapabilities=CAP_NET_BIND_SERVICE
CapabilityBoundingSet=CAP_NET_BIND_SERVICE
NoNewPrivileges=yes

${isState ? 'StateDirectory=hostyard\nStateDirectoryMode=0700' : `ReadWritePaths=${quoted(dataDir)}`}
ReadWritePaths=${paths.map(quoted).join(' ')}
ProtectSystem=strict
ProtectHome=read-only
PrivateTmp=yes
PrivateDevices=yes
ProtectClock=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
LockPersonality=yes
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
# Netlink lists the machine's addresses.
RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX AF_NETLINK
# V8 compiles to memory, so there is no MemoryDenyWriteExecute.
SystemCallArchitectures=native
SystemCallFilter=@system-service pkey_alloc pkey_free pkey_mprotect
SystemCallErrorNumber=EPERM

[Install]
WantedBy=multi-user.target`
}
