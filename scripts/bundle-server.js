import { readFile } from 'node:fs/promises'
import { join, relative } from 'node:path'
import { build } from 'esbuild'
import { root } from './run.js'

// Node spends about a millisecond on each module, so the server's several hundred become a few.

const SERVER = join(root, 'server')
const ENTRIES = ['cli/main.ts', 'worker/main.ts', 'worker/logs/writer-thread.ts']

/**
 * Lets each module find files as if it lay alone in dist/, at the place it has in server/. The bundle
 * that holds such a module must lie one folder below dist/.
 */
const ownUrls = {
  name: 'own-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const place = relative(SERVER, path).replace(/\.ts$/, '.js')
      const ownUrl = `new URL(${JSON.stringify(`../${place}`)}, import.meta.url).href`
      const source = await readFile(path, 'utf8')
      return { contents: source.replaceAll('import.meta.url', ownUrl), loader: 'ts' }
    })
  },
}

await build({
  absWorkingDir: root,
  entryPoints: ENTRIES.map((entry) => join(SERVER, entry)),
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  plugins: [ownUrls],
})
