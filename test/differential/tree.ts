import { mkdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** Long past, so that Apache's ETags are strong. */
export const MODIFIED = new Date('2020-02-03T04:05:06Z')

const NAMES = `
  www/index.html www/a.html www/b.html www/a.txt www/style.css www/app.js www/plain www/a.tar.gz
  www/page.html.en www/Upper.HTML www/.hidden www/.htsecret www/é.txt www/100%.txt www/a+b.txt
  www/dir/index.html www/dir/a.html www/dir/b.txt www/dir/sub/index.html www/dir/sub/c.html
  www/bare/one.txt www/bare/two.html www/bare/inner/three.txt www/bare/.htpasswd www/bare/.dot
  www/private/index.html www/private/a.html www/private/open/a.html
  www/errors/404.html www/errors/403.html
  other/index.html other/a.html other/x.txt other/deep/y.txt`

/** Files by path. `-> target` makes a symlink, and a file with no content given holds its name. */
export type Tree = Record<string, string>

const COMMON: Tree = {
  ...Object.fromEntries(
    NAMES.trim()
      .split(/\s+/)
      .map((name) => [name, `FILE ${name}\n`]),
  ),
  'www/with space.txt': 'FILE with space\n',
  'www/long.txt': '0123456789'.repeat(100),
  'www/long.html': '<p>0123456789</p>'.repeat(100),
  'www/empty.txt': '',
  'www/link.html': '-> a.html',
  'www/linked': '-> ../other',
  'www/dangling': '-> nowhere',
}

export function plantTree(root: string, extra: Tree = {}): void {
  for (const [name, content] of Object.entries({ ...COMMON, ...extra })) {
    const path = join(root, name)
    mkdirSync(dirname(path), { recursive: true })
    if (content.startsWith('-> ')) symlinkSync(content.slice(3), path)
    else {
      const mode = content.startsWith('#!') ? 0o755 : 0o666
      writeFileSync(path, content.replaceAll('@ROOT@', root), { mode })
      utimesSync(path, MODIFIED, MODIFIED)
    }
  }
}
