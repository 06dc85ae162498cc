import { createRoute } from '@hono/zod-openapi'
import { httpsViewSchema, httpsWishSchema } from '../../model/https.ts'
import { answers, body, idParams, writeQuery, written } from './parts.ts'

export const httpsRoutes = {
  getHttps: createRoute({
    method: 'get',
    path: '/vhosts/{id}/https',
    summary: "A site's HTTPS switch, and the plan that merges it with its twin on the other scheme",
    request: { params: idParams },
    responses: answers(httpsViewSchema),
  }),
  setHttps: createRoute({
    method: 'put',
    path: '/vhosts/{id}/https',
    summary: "Set up a site's listener, certificate, redirect and HSTS as one revision",
    request: { params: idParams, query: writeQuery, body: body(httpsWishSchema) },
    responses: written,
  }),
}
