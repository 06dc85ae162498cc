#!/bin/sh
// 2>/dev/null; trap '' USR1; exec node '--inspect-port=[ff00::]:0' "$0" "$@"

// The line above is for the shell. Its flag names an address that no socket can bind, so SIGUSR1
// can't open Node's debugger even before this file runs.
import './no-debugger.js'

await import('../dist/cli/main.js')
