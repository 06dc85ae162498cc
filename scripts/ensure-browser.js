import { attempt, fail } from './run.js'

const quietly = { stdio: 'ignore' }
const LAUNCH = "require('@playwright/test').chromium.launch().then((browser) => browser.close())"

const hasChromium = () =>
  ['chromium-headless-shell', 'chromium'].some((name) => attempt(name, ['--version'], quietly))
const hasPlaywrights = () => attempt(process.execPath, ['-e', LAUNCH], quietly)

/** Uses a Chromium on PATH, else Playwright's own, else Debian's. */
export function ensureBrowser() {
  if (hasChromium() || hasPlaywrights()) return
  attempt('playwright', ['install', '--only-shell', 'chromium'])
  if (hasPlaywrights()) return
  if (aptGet('update') && aptGet('install', '-y', 'chromium') && hasChromium()) return
  fail('No browser could be installed. Put chromium on PATH, and run npm test again.')
}

function aptGet(...args) {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', ...args]
  const [program, ...rest] = process.getuid() === 0 ? command : ['sudo', '-n', ...command]
  return attempt(program, rest)
}
