import { OpenAPIHono, type RouteConfig } from '@hono/zod-openapi'
import type { Handler } from 'hono'
import { notFound } from '../model/refusal.ts'
import { version } from '../deployment/version.ts'
import { guardsFor } from './access.ts'
import { AttemptLimit } from './attempt-limit.ts'
import { largestBody } from './body-limits.ts'
import type { ApiEnv, Parts } from './handler.ts'
import { handlers } from './handlers/index.ts'
import { permissionFor } from './permissions.ts'
import { problemResponse, refusalOfInput } from './problem.ts'
import { routeGroups, routes, type RouteName } from './routes/index.ts'

export type Api = OpenAPIHono<ApiEnv>

export function createApi(parts: Parts): Api {
  const attempts = new AttemptLimit()
  const api = new OpenAPIHono<ApiEnv>({
    defaultHook: (result) => {
      if (!result.success) throw refusalOfInput(result.error)
    },
  }).basePath('/api/v1')

  api.use(async (c, next) => {
    for (const name of Object.keys(parts) as (keyof Parts)[]) c.set(name, parts[name])
    c.set('attempts', attempts)
    c.header('Cache-Control', 'no-store')
    await next()
  })
  for (const name of Object.keys(routes) as RouteName[]) {
    const route: RouteConfig = { ...routes[name], ...labelsOf(name), middleware: guardsFor(name) }
    api.openapi(route, handlers[name] as Handler)
  }
  api.use(...guardsFor())
  describe(api)
  api.notFound((c) => problemResponse(notFound(`route ${c.req.method} ${c.req.path}`)))
  api.onError((error, c) => problemResponse(error, new Headers(c.res.headers)))
  return api
}

function labelsOf(name: RouteName) {
  const { role } = permissionFor(name)
  return {
    operationId: name,
    tags: Object.entries(routeGroups).flatMap(([tag, group]) => (name in group ? tag : [])),
    'x-role': role,
    'x-largest-body': largestBody(name),
    ...(role === 'anyone' && { security: [] }),
  }
}

function describe(api: Api): void {
  api.openAPIRegistry.registerComponent('securitySchemes', 'token', {
    type: 'http',
    scheme: 'bearer',
  })
  api.doc31('/openapi.json', {
    openapi: '3.1.0',
    info: { title: 'Hostyard', version },
    security: [{ token: [] }],
    tags: Object.keys(routeGroups).map((name) => ({ name })),
  })
}
