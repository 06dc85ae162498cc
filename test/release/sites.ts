import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** Where the recorded server lived. */
export const FOLDER = '/srv/hostyard'
/** Neither `unusedPort` nor the recorded answers of Apache use these, so tests can run side by side. */
export const HTTP_PORT = 17080
export const HTTPS_PORT = 17443
export const UPSTREAM_PORT = 17000
export const PASSWORD = 'correct horse battery'

const FILES = {
  'static/index.html': 'static',
  'staff/index.html': 'staff',
  'secure/index.html': 'secure',
  'php/index.php': '<?php echo "php ", 6 * 7;',
}

export function writeSites(folder: string): void {
  for (const [name, content] of Object.entries(FILES)) {
    const file = join(folder, 'www', name)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, content)
  }
}
