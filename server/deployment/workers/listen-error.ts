/** Stands where a system's code would. */
export const ADMIN_PORT = 'ADMIN_PORT'

const CAUSES: Record<string, string | undefined> = {
  [ADMIN_PORT]: 'the dashboard is using that port. Choose another, or move it with --admin',
  EADDRINUSE: 'another program is using that port. Stop it, or choose another port',
  EADDRNOTAVAIL: 'this machine has no such address. Use one of its own, or *',
  EAFNOSUPPORT: 'this machine has no IPv6. Use an IPv4 address, or *',
  EACCES: "the system doesn't allow this user that port",
  EINVAL: "the system can't listen on that kind of address",
  EMFILE: 'the server has no file descriptor left. Raise its limit on open files',
}

/** One sentence on why a socket can't be opened. `code` is the system's, such as `EADDRINUSE`. */
export function describeListenFailure(address: string, code: string): string {
  const privileged = code === 'EACCES' && Number(address.split(':').pop()) < 1024
  const cause = privileged ? 'ports below 1024 need root or CAP_NET_BIND_SERVICE' : CAUSES[code]
  return `Can't listen on ${address}: ${cause ?? code}.`
}

/** A change was refused because one of its listeners can't be opened. */
export class ListenError extends Error {
  override readonly name = 'ListenError'

  constructor(
    readonly address: string,
    readonly code: string,
  ) {
    super(`${describeListenFailure(address, code)} Nothing was changed.`)
  }
}
