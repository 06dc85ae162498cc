/**
 * SIGUSR1 opens Node's debugger until a program's first line has installed a handler, and Node 20 has
 * no flag against that. This one names a multicast address, which no TCP socket can bind.
 * bin/hostyard.js and package.json repeat it.
 */
export const NO_DEBUGGER = '--inspect-port=[ff00::]:0'
