import { close, url } from 'node:inspector'
import { setTimeout } from 'node:timers'

// Node opens its debugger on SIGUSR1 unless the signal has a handler.
process.on('SIGUSR1', () => {})

// In `node bin/hostyard.js`, a signal may have come while Node itself was starting.
const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ')
if (!/--inspect(?!-port)/.test(flags)) {
  const closeIfOpen = () => url() && close()
  closeIfOpen()
  setTimeout(closeIfOpen, 50).unref()
}
