import { spawn } from 'node:child_process'
import { createServer, request as forward } from 'node:http'
import { ensureBuilt } from './ensure-built.js'
import { root, toolEnv } from './run.js'

// The browser sees one origin: Next.js answers there, and passes the API to the server behind it.
const PORT = Number(process.env.PORT ?? 9090)
const API_PORT = PORT + 1

ensureBuilt(['client'])
Object.assign(process.env, toolEnv)

const flags = ['--admin', `127.0.0.1:${API_PORT}`, '--dashboard-url', `http://127.0.0.1:${PORT}`]
const serve = ['server/cli/main.ts', 'serve', '--workers', '1', ...flags, ...process.argv.slice(2)]
// The children's code isn't imported by the process that is watched, so it has to be named.
const watch = ['watch', '--clear-screen=false', '--include', 'server/**/*.ts']
const server = spawn(`${root}node_modules/.bin/tsx`, [...watch, ...serve], {
  cwd: root,
  stdio: ['ignore', 'inherit', 'inherit'],
})
server.on('exit', (code) => process.exit(code ?? 0))
process.on('exit', () => server.kill())
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.kill(signal))

const front = createServer()
const { default: next } = await import('next')
const dashboard = next({
  dev: true,
  dir: root,
  hostname: '127.0.0.1',
  port: PORT,
  httpServer: front,
})
await dashboard.prepare()
const answerPage = dashboard.getRequestHandler()

front.on('request', (request, response) => {
  if (!request.url.startsWith('/api/')) return answerPage(request, response)
  const { method, url: path, headers } = request
  const upstream = forward({ host: '127.0.0.1', port: API_PORT, method, path, headers })
  upstream.on('response', (answer) => {
    answer.on('error', () => response.destroy())
    answer.pipe(response.writeHead(answer.statusCode, answer.headers))
  })
  upstream.on('error', () => response.destroy())
  response.on('close', () => upstream.destroy())
  request.pipe(upstream)
})
front.listen(PORT, '127.0.0.1')
