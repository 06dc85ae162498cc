import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { serveStatic } from '@hono/node-server/serve-static'
import { Hono } from 'hono'
import { contentPolicyFor } from './content-policy.ts'

/** Serves the dashboard's static export. */
export function dashboardFiles(folder: string): Hono {
  const app = new Hono()
  app.use(async (c, next) => {
    await next()
    // These files' names change with their content.
    const lasting = c.res.ok && c.req.path.startsWith('/_next/static/')
    c.header('Cache-Control', lasting ? 'max-age=31536000, immutable' : 'no-cache')
    if (c.res.headers.get('Content-Type')?.startsWith('text/html')) {
      c.header('Content-Security-Policy', contentPolicyFor(await c.res.clone().text()))
    }
  })
  if (existsSync(folder)) app.get('*', serveStatic({ root: folder }))
  app.notFound(async (c) => {
    const page = await readFile(join(folder, '404.html'), 'utf8').catch(() => null)
    if (page !== null) return c.html(page, 404)
    return c.text(`The dashboard is not in ${folder}. Build it with: npm run build\n`, 404)
  })
  return app
}
