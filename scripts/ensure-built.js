import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ensureInstalled } from './ensure-installed.js'
import { root, run } from './run.js'

const STAMPS = join(root, 'node_modules/.cache/hostyard')
const SHARED = ['package-lock.json', 'tsconfig.base.json', 'scripts/ensure-built.js']

const steps = {
  client: {
    inputs: ['prisma/schema.prisma', 'package-lock.json'],
    output: 'server/store/generated/client.ts',
    build: () => run('prisma', ['generate']),
  },
  server: {
    inputs: [...SHARED, 'server', 'scripts/bundle-server.js'],
    output: 'dist/cli/main.js',
    build() {
      rmSync(join(root, 'dist'), { recursive: true, force: true })
      run(process.execPath, ['scripts/bundle-server.js'])
    },
  },
  dashboard: {
    inputs: [...SHARED, 'app', 'components', 'server', 'next.config.ts', 'postcss.config.mjs'],
    output: 'out/404.html',
    build: () => run('next', ['build'], { env: { NODE_ENV: 'production' } }),
  },
}

/** Installs what is missing, and runs each of these steps whose inputs have changed. */
export function ensureBuilt(names = Object.keys(steps)) {
  ensureInstalled()
  mkdirSync(STAMPS, { recursive: true })
  for (const name of names) {
    const { inputs, output, build } = steps[name]
    const stamp = join(STAMPS, name)
    const digest = digestOf(inputs)
    const fresh = existsSync(stamp) && readFileSync(stamp, 'utf8') === digest
    if (fresh && existsSync(join(root, output))) continue
    console.error(`Building the ${name}.`)
    rmSync(stamp, { force: true })
    build()
    writeFileSync(stamp, digest)
  }
}

function digestOf(inputs) {
  const hash = createHash('sha256')
  for (const file of inputs.flatMap(filesAt)) {
    hash.update(`${file}\0`).update(readFileSync(join(root, file)))
  }
  return hash.digest('hex')
}

function filesAt(path) {
  if (!statSync(join(root, path)).isDirectory()) return path.includes('.test.') ? [] : [path]
  const names = readdirSync(join(root, path)).sort()
  return names.flatMap((name) => filesAt(join(path, name)))
}
