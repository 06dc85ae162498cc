import { readFile } from 'node:fs/promises'
import { join, relative } from 'node:path'
import { build } from 'esbuild'
import { root } from './run.js'

// Node spends about a millisecond on each module, so the server's several hundred become a few.

const SERVER = join(root, 'server')
const ENTRIES = ['cli/main.ts']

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
      // esbuild bundles a plain `require`, and still runs its module only at the call.
      const source = (await readFile(path, 'utf8')).replaceAll(
        'createRequire(import.meta.url)(',
        'require(',
      )
      return { contents: source.replaceAll('import.meta.url', ownUrl), loader: 'ts' }
    })
  },
}

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  plugins: [ownUrls],
}

/**
 * One file with its packages in it, for a process that goes on while an upgrade replaces its files.
 * Those written in CommonJS `require` Node's own modules.
 */
const whole = (entry, outfile) => ({
  ...common,
  entryPoints: [join(SERVER, entry)],
  outfile,
  // The text stays in memory, and one character outside Latin-1 in a comment would double it.
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'linked',
  banner: {
    js: "import { createRequire as newRequire } from 'node:module'; const require = newRequire(import.meta.url);",
  },
})

/** A thread's whole code, as a string literal. */
async function threadCode(entry, options) {
  const entryPoints = [join(SERVER, entry)]
  const built = await build({ ...common, ...options, entryPoints, format: 'cjs', write: false })
  return JSON.stringify(built.outputFiles[0].text)
}

const [WRITER_THREAD_CODE, ANALYZER_THREAD_CODE] = await Promise.all([
  threadCode('worker/logs/writer-thread.ts'),
  threadCode('changes/analyzer/thread.ts', { minifyWhitespace: true, legalComments: 'none' }),
])

await Promise.all([
  build({
    ...common,
    entryPoints: ENTRIES.map((entry) => join(SERVER, entry)),
    outbase: SERVER,
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    packages: 'external',
  }),
  // A running supervisor looks for these two by their paths, so no later version may move them.
  build({
    ...whole('cli/control/main.ts', 'dist/control/main.js'),
    // These have binaries or WebAssembly beside them, which are loaded at the start.
    external: ['better-sqlite3', '@node-rs/argon2', '@prisma/*'],
    define: { ANALYZER_THREAD_CODE },
  }),
  build({
    ...whole('worker/main.ts', 'dist/worker/main.js'),
    define: { WRITER_THREAD_CODE },
  }),
])
